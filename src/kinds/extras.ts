import { basename, extname, join } from 'node:path';
import { readStart } from '../files/files.js';
import type { Placement } from './placement.js';
import { firstCapture } from './reading.js';
import { SourceFiles } from './source-files.js';

// What comes with a program: manual pages, completions, desktop files, icons and documents.

const MANUAL = /^(.+\.([1-8]))[a-z]{0,3}(\.gz)?$/;
const TROFF = /^[.'](TH|Dd|SH|Sh|so)\s/m;
const MAY_COMPLETE = /complet|(^|\/)_[\w-]+$|\.(bash|zsh|fish)$/i;
const DOCUMENT =
  /(^|\/)(readme|change(log|s)|news|history|authors|notice|credits|thanks|contributing|todo|install)(\.(md|txt|rst|adoc|markdown|html))?$|\.(md|rst|adoc|markdown)$/i;
const LICENCE = /(^|\/)((un)?licen[cs]e|copying|copyright|third[-_]?party)/i;
// Of no use on Debian, or of none without a place that only upstream's instructions tell.
const SAMPLE =
  /^[^/]*\.(toml|ya?ml|conf|ini|cfg|example|sample|service|socket|timer)$|^(examples?|samples?|contrib|docs?|systemd)\//i;
const OTHER_SHELL = /\.(ps1|elv|nu|bat|cmd|xsh|powershell)$|(^|\/)(auto|shell[-_]?)?complet\w*\//i;
// Deeper than this, a file belongs to something that the program bundles.
const OWN_FILE =
  /^(usr\/)?share\/(man|icons|pixmaps|applications|metainfo|mime|bash-completion|zsh|fish)\/|^([^/]+\/){0,3}[^/]+$/;
const ICON_SIZES = [16, 22, 24, 32, 48, 64, 96, 128, 192, 256, 512];

export interface Extras {
  placements: Placement[];
  /** The files that need no other place: those, and licences and their like. */
  settled: Set<string>;
}

function completionPlace(file: string, text: string, programs: readonly string[]): string | undefined {
  // The last word of "complete -F _tool tool", and the first after "#compdef" or "complete -c".
  const named = (pattern: RegExp): string =>
    programs.find((name) => name === firstCapture(pattern, text)) ??
    programs.find((name) => basename(file).includes(name)) ??
    programs[0] ??
    '';
  if (text.startsWith('#compdef')) return `zsh/vendor-completions/_${named(/^#compdef (\S+)/)}`;
  if (/fish/.test(file))
    return /^\s*complete /m.test(text)
      ? `fish/vendor_completions.d/${named(/complete (?:-c|--command) ['"]?([\w.-]+)/)}.fish`
      : undefined;
  return !/zsh/.test(file) && /^\s*complete -/m.test(text)
    ? `bash-completion/completions/${named(/^\s*complete -.* (\S+)$/m)}`
    : undefined;
}

function manualPlace(source: SourceFiles, file: string, programs: readonly string[]): string | undefined {
  const [name, page = '', section, isCompressed] = MANUAL.exec(basename(file)) ?? [];
  const isManual =
    name &&
    (isCompressed
      ? /(^|\/)man/.test(file) || programs.some((program) => page.startsWith(program))
      : TROFF.test(source.text(file)));
  const language = /man\/([a-z]{2}(?:_[A-Z]{2})?\/)man\d\//.exec(file)?.[1] ?? '';
  return isManual ? `man/${language}man${section}/${name}` : undefined;
}

function iconPlace(source: SourceFiles, file: string, name: string): string {
  const themed = /(?:^|\/)(hicolor\/.+)/.exec(file)?.[1];
  if (themed) return `icons/${themed}`;
  if (file.endsWith('.svg')) return `icons/hicolor/scalable/apps/${name}.svg`;
  // A PNG has its width and height at these offsets.
  const header = readStart(join(source.directory, file), 24);
  const size =
    header.length === 24 && file.endsWith('.png') && header.readUInt32BE(16) === header.readUInt32BE(20)
      ? header.readUInt32BE(16)
      : 0;
  return ICON_SIZES.includes(size)
    ? `icons/hicolor/${size}x${size}/apps/${name}.png`
    : `pixmaps/${name}${extname(file)}`;
}

/** Has a desktop file start the installed program, wherever upstream expected that to be. */
function mendDesktopFile(text: string, programs: readonly string[], icon: string | undefined): string {
  const command = (path: string): string =>
    programs.find((name) => name === basename(path.replaceAll('"', ''))) ?? programs[0] ?? path;
  return text
    .replace(
      /^((?:Try)?Exec\s*=\s*(?:env(?: \w+=\S*)+ )?)("[^"]*"|\S+)/gm,
      (_, start: string, path: string) => start + command(path),
    )
    .replace(/^Icon\s*=.*\/.*/gm, (line) => (icon ? `Icon=${icon}` : line))
    .replace(/^(Path\s*=|X-AppImage).*\n/gm, '');
}

/** Finds their places. `programs` are the names in /usr/bin, the main one first. */
export function findExtras(source: SourceFiles, programs: readonly string[], packageName: string): Extras {
  const files = source.files.filter(
    (file) => OWN_FILE.test(file) && !/^debian[./]|(^|\/)(node_modules|tests?)\//.test(file) && source.has(file),
  );
  const placements = new Map<string, Placement>();
  const settled = new Set<string>();
  const place = (file: string, where: string | undefined, content?: string): void => {
    if (!where) return;
    const to = `usr/share/${where}`;
    if (!placements.has(to))
      placements.set(to, content ? { verb: 'text', content, to } : { verb: 'data', from: file, to });
    settled.add(file);
  };

  const desktopFiles = files.filter(
    (file) => file.endsWith('.desktop') && /^\[Desktop Entry\]/m.test(source.text(file)),
  );
  // An AppImage has what it wants shown at its top, and what it merely bundles further down.
  const ownDesktopFiles = desktopFiles.some((file) => !file.includes('/'))
    ? desktopFiles.filter((file) => !file.includes('/'))
    : desktopFiles;
  const iconNames = ownDesktopFiles
    .flatMap((file) => firstCapture(/^Icon\s*=(.*)/m, source.text(file)) ?? [])
    .map((icon) => basename(icon).replace(/\.(png|svg|xpm)$/, ''));
  for (const file of ownDesktopFiles)
    place(file, `applications/${basename(file)}`, mendDesktopFile(source.text(file), programs, iconNames[0]));

  for (const file of files.filter((path) => !settled.has(path))) {
    const stem = basename(file).replace(/\.(png|svg|xpm)$/, '');
    const iconName = [...iconNames, ...programs].find(
      (name) => stem === name || (stem.startsWith(name) && /^[-_]?\d+(x\d+)?$/.test(stem.slice(name.length))),
    );
    if (stem !== basename(file) && iconName) place(file, iconPlace(source, file, iconName));
    else if (/\.(metainfo|appdata)\.xml$/.test(file)) place(file, `metainfo/${basename(file)}`);
    else if (/(^|\/)mime\/packages\/[^/]+\.xml$/.test(file)) place(file, `mime/packages/${basename(file)}`);
    else
      place(
        file,
        manualPlace(source, file, programs) ??
          (MAY_COMPLETE.test(file) ? completionPlace(file, source.text(file), programs) : undefined),
      );

    if (settled.has(file)) continue;
    if (LICENCE.test(file) || OTHER_SHELL.test(file)) settled.add(file);
    else if (DOCUMENT.test(file) && /^(docs?\/)?[^/]+$/.test(file)) place(file, `doc/${packageName}/${basename(file)}`);
    else if (SAMPLE.test(file) || DOCUMENT.test(file)) settled.add(file);
  }
  return { placements: [...placements.values()], settled };
}

/** Sample configuration, for a program that is installed without its directory. */
export function sampleFiles(source: SourceFiles, packageName: string): Placement[] {
  return source.files
    .filter((file) => !file.includes('/') && SAMPLE.test(file) && source.has(file))
    .map((file) => ({ verb: 'data', from: file, to: `usr/share/doc/${packageName}/examples/${file}` }));
}
