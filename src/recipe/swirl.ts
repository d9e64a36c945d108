import { realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { isDirectory, isFile, isInside, listDirectory } from '../files/files.js';
import { oneLinePath } from '../settings/workspace.js';
import { SwirlError } from '../text/errors.js';
import { nearestWord } from '../text/spelling.js';

export interface Swirl {
  readonly directory: string;
  /** The checksum file and the locks are beside it. In a draft, that is outside the directory. */
  readonly buildfile: string;
  /** What messages call it: the path within the tree, or the whole path for a swirl outside. */
  readonly label: string;
}

const COLLECTIONS = ['swirls', 'myswirls', 'unmaintained-swirls'];

// What other package managers call our commands.
const OTHERS_WORDS = [
  ['uninstall', "'buildswirl remove'"],
  ['update', "'buildswirl upgrade'"],
] as const;

/** Tries `path` against each of `bases`. */
export function findSwirl(tree: string, path: string, bases: readonly string[]): Swirl | undefined {
  for (const base of bases) {
    const named = resolve(base, path);
    const directory = basename(named) === 'build' && isFile(named) ? dirname(named) : named;
    if (isFile(join(directory, 'build'))) return swirlAt(tree, oneLinePath(realpathSync.native(directory)));
  }
  return undefined;
}

function swirlAt(tree: string, directory: string): Swirl {
  const label = (isInside(tree, directory) && relative(tree, directory)) || directory;
  return { directory, buildfile: join(directory, 'build'), label };
}

/** The swirl that a command line names: its path is tried against the current directory, then the tree. */
export function locateSwirl(tree: string, path: string, commands: readonly string[] = []): Swirl {
  const swirl = findSwirl(tree, path, ['.', tree]);
  if (swirl) return swirl;
  if (isDirectory(path) || isDirectory(resolve(tree, path))) {
    throw new SwirlError(`${path} is not a swirl: it has no 'build' file`, {
      hint: "'buildswirl new <url>' writes one; 'buildswirl masstest <dir>' builds a directory of swirls.",
    });
  }
  const meanings = new Map([
    ...(path.includes('/') ? [] : commands).map((name) => [name, `'buildswirl ${name}'`] as const),
    ...(commands.length > 0 ? OTHERS_WORDS : []),
    ...treeSwirls(tree)
      .map(({ label }) => [basename(label), label] as const)
      .reverse(),
  ]);
  const guess = meanings.get(nearestWord(basename(path), meanings.keys()) ?? '');
  throw new SwirlError(`there is no swirl ${path}, here or in ${tree}`, {
    hint: guess ? `Did you mean ${guess}?` : "'buildswirl list' shows the swirls of the tree.",
  });
}

/** The swirls in a directory and, as collections may be sorted into categories, in the directories below it. */
function swirlsIn(tree: string, collection: string, depth = 3): Swirl[] {
  if (depth === 0 || !isDirectory(collection)) return [];
  return listDirectory(collection)
    .filter((name) => !name.startsWith('.'))
    .flatMap((name) => findSwirl(tree, name, [collection]) ?? swirlsIn(tree, join(collection, name), depth - 1));
}

export function treeSwirls(tree: string, collections = COLLECTIONS): Swirl[] {
  return collections.flatMap((name) => swirlsIn(tree, join(tree, name)));
}

/** Each path names a swirl or a directory of swirls. With no path, the tree's `fallback` collections are meant. */
export function selectSwirls(tree: string, paths: readonly string[], fallback = ['swirls', 'myswirls']): Swirl[] {
  const select = (path: string): Swirl[] => {
    const swirl = findSwirl(tree, path, ['.', tree]);
    if (swirl) return [swirl];
    const collections = [resolve(path), resolve(tree, path)].map((directory) => swirlsIn(tree, directory));
    return collections.find((found) => found.length > 0) ?? [locateSwirl(tree, path)];
  };
  const swirls = paths.length > 0 ? paths.flatMap(select) : treeSwirls(tree, fallback);
  return [...new Map(swirls.map((swirl) => [swirl.directory, swirl])).values()];
}
