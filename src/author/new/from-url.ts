import { basename } from 'node:path';
import type { Facts } from '../../kinds/kind.js';
import { withoutPlatform } from '../../kinds/platforms.js';
import { ARCHIVE_SUFFIX, naturalName } from '../../source/file-names.js';
import { forgeLink } from '../../source/forges.js';

const VERSION = String.raw`\d+(?:[._-]\d+)*(?:[._~+-]?(?:alpha|beta|pre|rc|dev|post|pl|p)[._-]?\d*|[a-z]\d*)?`;

/** Splits `foo-bar-1.2.3`, `foo_v1.2-src` or `v1.2`. */
export function splitNameAndVersion(text: string): Facts {
  const separated = new RegExp(String.raw`^(?:(.*?)[-_ .@/])??[vVr]?(${VERSION})(?:[-_.+][A-Za-z].*)?$`);
  const [, name, version] =
    separated.exec(text) ?? new RegExp(String.raw`^(.*?[A-Za-z])(\d+(?:\.\d+)+)$`).exec(text) ?? [];
  return version && !/^[0-9a-f]{12,}$/.test(version) ? { name, version } : { name: text };
}

export function factsFromUrl(url: string): Facts {
  const forge = forgeLink(url);
  const fromFile = splitNameAndVersion(
    naturalName(url)
      .replace(ARCHIVE_SUFFIX, '')
      .replace(/\.(orig|src|sh|py|pl|rb|lua|jar|appimage|[ot]tf)$/i, '')
      // Or the 64 of x86_64 would pass for a version.
      .replace(/x86[-_]64|\b(i?[3-6]86|(32|64)-?bit)\b/gi, 'amd'),
  );
  fromFile.name &&= withoutPlatform(fromFile.name.replace(/[-_.]amd$/, ''));
  if (forge) {
    const homepage = /^https?:/.test(forge.repository) ? forge.repository.replace(/\.git$/, '') : undefined;
    return {
      name: basename(forge.repository, '.git'),
      version: forge.tag && splitNameAndVersion(forge.tag).version,
      homepage,
    };
  }
  // As in .../foo/1.2.3/source.tar.gz
  const directories = url.split(/[?#]/)[0]?.split('/').slice(3, -1) ?? [];
  const fromDirectory = directories.map(splitNameAndVersion).findLast(({ version }) => version?.includes('.'));
  const isVague = !fromFile.name || /^(source|src|download|latest|release|master|main)$/i.test(fromFile.name);
  return { name: isVague ? fromDirectory?.name : fromFile.name, version: fromFile.version ?? fromDirectory?.version };
}
