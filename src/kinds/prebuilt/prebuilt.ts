import { basename, join } from 'node:path';
import { findExtras, sampleFiles } from '../extras.js';
import type { Kind } from '../kind.js';
import { launcher, nothingToInstall, placementFiles, wholeSource, type Placement } from '../placement.js';
import { OTHER_SYSTEM } from '../platforms.js';
import { choosePrograms, isInProgramPlace, isNamedFor, programName } from '../programs.js';
import { NOT_BUILT } from '../reading.js';
import { interpreterOf, interpreterPackages } from '../script/interpreters.js';
import { SourceFiles } from '../source-files.js';
import { readElf } from './elf.js';
import { elfFiles, planLibraries } from './libraries.js';

// What Chromium and Electron start by themselves.
const HELPER = /sandbox|crashpad|crash[-_]?(reporter|handler)|^(un)?install|^update[r.]|\.so(\.|$)|\.node$/i;

function candidatesIn(source: SourceFiles): string[] {
  const files = source.files.filter(
    (file) =>
      isInProgramPlace(file) &&
      !HELPER.test(basename(file)) &&
      !OTHER_SYSTEM.test(basename(file).slice(programName(file).length)) &&
      source.has(file),
  );
  return files.filter((file) => readElf(join(source.directory, file))?.isProgram);
}

function mayHoldPrograms(source: SourceFiles): boolean {
  const isLaunched = source.files.some((file) => isInProgramPlace(file) && interpreterOf(source, file));
  const isCompiled = source.files.some(
    (file) => /\.(c|cc|cpp|go|rs)$/.test(file) && !/node_modules|include|examples?\//.test(file),
  );
  return (
    candidatesIn(source).length > 0 ||
    (isLaunched &&
      !isCompiled &&
      [...elfFiles(source)].some(([file, { isProgram }]) => isProgram && !NOT_BUILT.test(file)))
  );
}

/** An Electron archive has no desktop file, though it is nothing without a window. */
function desktopEntry(source: SourceFiles, program: string, placed: readonly Placement[]): Placement[] {
  if (!source.has('resources.pak') || placed.some(({ to }) => to.endsWith('.desktop'))) return [];
  const icon = source.files.find(
    (file) => /^resources\/.*(icon|logo)[^/]*\.png$/i.test(file) && !file.includes('node_modules'),
  );
  const content = `[Desktop Entry]\nType=Application\nName=${program}\nExec=${program} %U\nIcon=${program}\nCategories=Utility;\n`;
  return [
    { verb: 'text', content, to: `usr/share/applications/${program}.desktop` },
    ...(icon ? [{ verb: 'data', from: icon, to: `usr/share/pixmaps/${program}.png` } as const] : []),
  ];
}

export const prebuilt: Kind = {
  id: 'prebuilt',
  name: 'prebuilt program',
  isReadyMade: true,
  fits: ({ source, isBare }) => isBare && mayHoldPrograms(source),
  async plan(occasion) {
    const { source, name, packageName } = occasion;
    const files = elfFiles(source);
    const scripts = source.files.filter(
      (file) => isInProgramPlace(file) && !HELPER.test(basename(file)) && interpreterOf(source, file),
    );
    // An archive may hold one program for several machines.
    const isNative = (file: string): boolean => files.get(file)?.arch === occasion.workspace.target.arch;
    const candidates = [
      ...candidatesIn(source).sort((a, b) => Number(isNative(b)) - Number(isNative(a))),
      ...scripts.filter((file) => file.includes('/') || isNamedFor(name, file) || candidatesIn(source).length === 0),
    ];
    const nameOf = (file: string): string =>
      candidates.length === 1 && /^(download|latest|linux.*|bin(ary)?|app)$/i.test(programName(file))
        ? name
        : programName(file);
    const { settled } = findExtras(source, candidates.map(nameOf), packageName);
    // Whatever else it ships, the program looks for beside itself.
    const isApplication = source.files.some(
      (file) => !settled.has(file) && !candidates.includes(file) && !/^debian[./]|^(un)?install[^/]*$/.test(file),
    );
    const programs = choosePrograms(candidates, name, isApplication);
    const [main] = programs.map(nameOf);
    if (!main) throw nothingToInstall('program');

    const place = `usr/lib/${packageName}`;
    const start = (file: string): Placement =>
      files.has(file) || /readlink|realpath/.test(source.text(file))
        ? { verb: 'link', from: `/${place}/${file}`, to: `usr/bin/${nameOf(file)}` }
        : launcher(nameOf(file), `/${place}/${file}`);
    // A zip file has no modes.
    const executables = [
      ...new Set([...programs, ...[...files].flatMap(([file, { isProgram }]) => (isProgram ? file : []))]),
    ];
    const body: Placement[] = isApplication
      ? [
          ...wholeSource(source, place, /^$/),
          ...executables.map((file) => ({ verb: 'executable', to: `${place}/${file}` }) as const),
          ...programs.map(start),
        ]
      : [
          ...programs.map((file) => ({ verb: 'program', from: file, to: `usr/bin/${nameOf(file)}` }) as const),
          ...sampleFiles(source, packageName),
        ];
    const extras = findExtras(source, programs.map(nameOf), packageName).placements;
    return {
      ...(await planLibraries(occasion, files, programs)),
      relations: { Depends: await interpreterPackages(occasion, programs) },
      variables: { SWIRL_AS_PUBLISHED: [place] },
      files: placementFiles([...body, ...extras, ...desktopEntry(source, main, extras)]),
    };
  },
  rules: ['place.mk'],
};
