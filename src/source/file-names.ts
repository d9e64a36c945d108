import { basename } from 'node:path';
import { sha256 } from '../files/hash.js';
import { isFileName, type Location } from '../recipe/locations.js';
import { splitLogin } from '../text/credentials.js';
import type { Checksums } from './checksums.js';
import { parseGitSource } from './git.js';

export interface Distfile {
  readonly url: string;
  /** Its name in `$distdir` and in the checksum file. */
  readonly name: string;
  /** The name that suits its content, which differs from `name` under an old checksum file. */
  readonly naturalName: string;
  /** The name that the original tool gives it, if that is another one and stands for this file alone. */
  readonly oldName: string | undefined;
}

export const ARCHIVE_SUFFIX =
  /\.(tar(\.[a-z0-9]+)?|t[gbx]z2?|tzst|zip|7z|rar|cpio|gz|bz2|xz|zst|lz|lzma|deb|rpm|crate)$/i;

export function nameDistfiles(locations: readonly Location[], checksums: Checksums | undefined): Distfile[] {
  const unique = [...new Map(locations.map((location) => [`${location.name}::${location.url}`, location])).values()];
  const oldNames = unique.map(({ url }) => basename(url));
  const taken = new Set(unique.flatMap(({ name }) => name ?? []));

  return unique.map(({ url, name: chosen }) => {
    if (chosen) return { url, name: chosen, naturalName: chosen, oldName: undefined };
    const natural = naturalName(url);
    const old = basename(url);
    const oldIsUsable =
      isFileName(old) && oldNames.indexOf(old) === oldNames.lastIndexOf(old) && !url.startsWith('git+');
    const preferred = oldIsUsable && checksums?.has(old) && !checksums.has(natural) ? old : natural;
    const name = taken.has(preferred) ? `${sha256(url).slice(0, 8)}-${preferred}` : preferred;
    taken.add(name);
    return { url, name, naturalName: natural, oldName: oldIsUsable && old !== name ? old : undefined };
  });
}

/** The file name that a person would read out of a URL. */
export function naturalName(url: string): string {
  const git = parseGitSource(url);
  if (git) return tidy(`${basename(splitLogin(git.repository).url, '.git')}-${git.reference}.tar`);

  const [, path = '', query = ''] =
    /^(?:[a-z][a-z0-9+.-]*:\/\/)?([^?#]*)(?:\?([^#]*))?/i.exec(splitLogin(url).url) ?? [];
  const segments = path.split('/').filter(Boolean).map(decode);
  if (segments.length > 2 && segments.at(-1) === 'download' && segments.at(-2)?.includes('.')) segments.pop();
  const last = segments.at(-1) ?? '';
  const inQuery = query.split(/[&;]/).map((pair) => basename(decode(pair.replace(/^[^=]*=/, ''))));
  return tidy(ARCHIVE_SUFFIX.test(last) ? last : (inQuery.find((value) => ARCHIVE_SUFFIX.test(value)) ?? last));
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function tidy(name: string): string {
  const plain = name.replace(/[/\x00-\x1f]/g, '_');
  return isFileName(plain) ? plain : `download-${sha256(name).slice(0, 8)}`;
}
