import { basename } from 'node:path';
import { withoutPlatform } from './platforms.js';

const simple = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, '');

/** The name in /usr/bin for a file such as `tool-linux-amd64` or `tool.sh`. */
export function programName(file: string): string {
  return withoutPlatform(basename(file).replace(/\.(sh|bash|zsh|py|pl|rb|lua|tcl|php|bin|run|jar)$/, '')).replace(
    /\s+/g,
    '-',
  );
}

export function isNamedFor(project: string, file: string): boolean {
  return simple(programName(file)) === simple(programName(project));
}

/** Whether a file lies where a release keeps what users are to start. */
export function isInProgramPlace(file: string): boolean {
  return /^((usr\/)?(s?bin|exe)\/)?[^/]+$/.test(file);
}

/** The candidates that are for users to start, the main one first. Beside a program named for the project, the others are its helpers, unless they share bin/ with it. */
export function choosePrograms(candidates: readonly string[], project: string, hasHelpers: boolean): string[] {
  const named = candidates.filter((file) => isNamedFor(project, file));
  const inBin = candidates.filter((file) => file.includes('/') && isInProgramPlace(file));
  // As with code and bin/code, the one in bin/ is the launcher.
  const main = named.find((file) => inBin.includes(file)) ?? named[0];
  const isWanted = (file: string): boolean =>
    !main || !hasHelpers || simple(programName(file)).startsWith(simple(programName(project)));
  const chosen = [
    ...(main ? [main] : []),
    ...inBin.filter((file) => main?.includes('/') || isWanted(file)),
    ...candidates.filter((file) => !file.includes('/') && (inBin.length === 0 || !hasHelpers) && isWanted(file)),
  ];
  return chosen.filter(
    (file, index) => chosen.findIndex((other) => programName(other) === programName(file)) === index,
  );
}
