import { ARCHITECTURES } from '../../debian/architectures.js';
import { architectureInName, LINUX, OTHER_MACHINE, OTHER_SYSTEM, withoutPlatform } from '../../kinds/platforms.js';
import { ARCHIVE_SUFFIX, naturalName } from '../../source/file-names.js';
import { newestOf } from '../releases.js';
import { factsFromUrl } from './from-url.js';

// Best first. An archive has the manuals too, and unlike a vendor's package it runs no script as root.
const FORMATS = [/\.(tar\.\w+|t[gbx]z2?)$/i, /\.zip$/i, /^(?!.*\.(deb|appimage)$)/i, /\.deb$/i, /\.appimage$/i];
const NOT_A_PROGRAM =
  /\.(sha\d*(sum)?|md5|b3|sig|asc|minisig|pem|crt|cert|sbom|spdx|jsonl?|txt|md|ya?ml|xml|html?|php|rpm|apk|exe|msi\w*|dmg|digest|pkg|snap|flatpak|zsync|blockmap|whl|vsix|nupkg|pacman|bundle|sh|ps1|torrent|pkg\.tar\.\w+)$|checksums?|(^|[-_.])(src|sources?|images|debug|dbg(sym)?|symbols|vendor(ed)?)([-_.]|$)/i;
// Rust's musl targets are static. Any other build for musl is Alpine's, and needs its C library.
const STATIC = /static|unknown[-_]linux[-_]musl/i;
const FOR_EVERY_MACHINE = /\.([ot]tf|zip|tar\.\w+|jar)$|_all\.deb$/i;

const fileName = (url: string): string => naturalName(url);

function versionOf(url: string): string | undefined {
  return factsFromUrl(url).version;
}

/** Of the links on a release's page, the best for each architecture. */
export function chooseAssets(links: readonly string[], project: string): Map<string, string> {
  const files = links.filter((url) => /^https?:/.test(url) && !/\/(-\/)?archive\//.test(url) && !/\/$/.test(url));
  const usable = files.filter(
    (url) => ![NOT_A_PROGRAM, OTHER_SYSTEM, OTHER_MACHINE].some((pattern) => pattern.test(fileName(url))),
  );
  // A vendor may have the platform in a directory's name.
  const platformOf = (url: string): string =>
    LINUX.test(fileName(url))
      ? fileName(url)
      : url
          .replace(/^\w+:\/\/[^/]*/, '')
          .split('/')
          .slice(-3)
          .join('/');
  const archOf = (url: string): string | undefined => {
    const isForLinux = fileName(url) === project || LINUX.test(platformOf(url)) || /\.(deb|appimage)$/i.test(url);
    const named = architectureInName(fileName(url)) ?? (isForLinux ? architectureInName(platformOf(url)) : undefined);
    const isDownload =
      ARCHIVE_SUFFIX.test(fileName(url)) || /\/download\/|\.appimage$/i.test(url) || named !== undefined;
    if (OTHER_SYSTEM.test(platformOf(url).replace(project, '')) || !isDownload || /_all\.deb$/.test(url))
      return undefined;
    return named ?? (isForLinux ? 'amd64' : undefined);
  };
  const forMachines = usable.filter(archOf);
  const candidates =
    forMachines.length > 0
      ? forMachines
      : usable.filter((url) => FOR_EVERY_MACHINE.test(url) && url.includes('/download/'));
  // A page may list many releases.
  const newest =
    newestOf(candidates.flatMap((url) => versionOf(url) ?? [])) ?? (candidates[0] && versionOf(candidates[0]));

  const demerits = (url: string): number[] => {
    const name = fileName(url);
    const stem = withoutPlatform(name.replace(ARCHIVE_SUFFIX, '')).toLowerCase();
    // A static program runs on any release, and ARMv7 is what Debian's armhf is made for.
    return [
      Number(stem !== project.toLowerCase()),
      stem.length,
      FORMATS.findIndex((format) => format.test(name)),
      STATIC.test(name) ? 0 : /musl|alpine/i.test(name) ? 2 : 1,
      Number(!/arm(32)?[-_]?v?7/i.test(name)),
      name.length,
    ];
  };
  const ranked = candidates
    .filter((url) => versionOf(url) === newest)
    .map((url) => ({ url, order: demerits(url) }))
    .sort((a, b) => a.order.map((value, index) => value - (b.order[index] ?? 0)).find(Boolean) ?? 0);
  // One KIND has to serve them all.
  const family = (url: string): string => /\.(deb|appimage)$/i.exec(url)?.[1]?.toLowerCase() ?? '';
  const best = ranked.find(({ url }) => archOf(url) === 'amd64') ?? ranked[0];
  const alike = ranked.filter(({ url }) => family(url) === family(best?.url ?? ''));
  return new Map(
    [...ARCHITECTURES, 'all'].flatMap((arch) =>
      alike
        .filter(({ url }) => (archOf(url) ?? 'all') === arch)
        .slice(0, 1)
        .map(({ url }) => [arch, url] as const),
    ),
  );
}
