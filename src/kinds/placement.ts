import { SwirlError } from '../text/errors.js';
import { quoteWord } from '../text/shell-words.js';
import { SourceFiles } from './source-files.js';

/** One step in filling a package. `from` is within the source, and `to` within the package. */
export type Placement =
  | { verb: 'program' | 'data' | 'tree'; from: string; to: string }
  /** `from` is what the link points at. */
  | { verb: 'link'; from: string; to: string }
  | { verb: 'executable'; to: string }
  | { verb: 'script' | 'text'; content: string | Buffer; to: string };

/** The files in `debian/` from which `place.sh` carries the placements out. */
export function placementFiles(placements: readonly Placement[]): Record<string, string | Buffer> {
  const files: Record<string, string | Buffer> = {};
  const steps = placements.flatMap((placement, index) => {
    if (!('content' in placement)) return [placement.verb, 'from' in placement ? placement.from : '', placement.to];
    files[`swirlbuild-placed-${index}`] = placement.content;
    return [placement.verb, `debian/swirlbuild-placed-${index}`, placement.to];
  });
  return { ...files, 'swirlbuild-placements': steps.map((word) => `${word}\0`).join('') };
}

/** Copies what is at the top of the source, but for the packaging and what `skip` names. */
export function wholeSource(source: SourceFiles, place: string, skip: RegExp): Placement[] {
  return source
    .list()
    .filter((name) => !/^debian(\.upstream)*$/.test(name) && !skip.test(name))
    .map((name) => ({ verb: 'tree', from: name, to: `${place}/${name}` }));
}

/** A program that starts another where it lies, for one that looks for its files beside the name it was called by. */
export function launcher(name: string, path: string, setUp: readonly string[] = []): Placement {
  const content = ['#!/bin/sh', ...setUp, `exec ${quoteWord(path)} "$@"`, ''].join('\n');
  return { verb: 'script', content, to: `usr/bin/${name}` };
}

export function nothingToInstall(what: string): SwirlError {
  return new SwirlError(`the source has no ${what} to install, although KIND says so`, {
    hint: 'Correct KIND or SOURCE_SUBDIR, or remove KIND and list the files in debian/install.',
  });
}
