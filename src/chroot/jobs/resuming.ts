import { linkSync, readFileSync } from 'node:fs';
import { cpus, release } from 'node:os';
import { join } from 'node:path';
import { asset } from '../../files/assets.js';
import { isFile, listFiles, unlessMissing } from '../../files/files.js';
import { keyOf } from '../../files/hash.js';
import type { BuildRoot } from '../build-root.js';
import { personality } from '../sandbox/architectures.js';
import { keepTree, markUsed, treePath, trimTrees } from '../store/trees.js';
import { pbuilderHooks } from './hooks.js';

/** How a build's compile is set apart from its packaging. `tools/compile.sh` does that in the root. */
export interface CompileOrder {
  /** The files to put out of its sight, and what takes the place of some. */
  concealed: readonly string[];
  standIns: Record<string, string>;
  /** In seconds. It does not change with REVISION, as the package's does. */
  date: number;
  packageDate: number;
  /** Of all that the compile sees of the source. Without it, nothing is kept or resumed. */
  digest: string | undefined;
}

/** What the job needs for that, and what to do once it has ended. */
export interface Resumption {
  files: Record<string, string>;
  prepare(slot: string): void;
  /** Gives a note for the phase's line. */
  conclude(slot: string): string;
}

const NOTES: Record<string, string> = {
  resumed: 'resumed after compiling',
  network: 'not resumable: the compile may have used the network',
  process: 'not resumable: the compile left a process running',
  size: 'not resumable: the tree is larger than tree-cache-size',
};

/** `circumstances` is whatever else the job tells the build, beside its environment. */
export function resumption(
  root: BuildRoot,
  name: string,
  order: CompileOrder,
  hasNetwork: boolean,
  circumstances: unknown,
): Resumption {
  const { workspace, isolation } = root.sandbox;
  const { treeCacheSize } = workspace.settings;
  const files = {
    'given/concealed': order.concealed.map((path) => `${path}\0`).join(''),
    'given/date': `${order.packageDate}\n`,
    ...Object.fromEntries(Object.entries(order.standIns).map(([file, text]) => [`given/debian/${file}`, text])),
  };
  // A hook that runs before the compile can do anything to it.
  const hasHooks = [...pbuilderHooks(workspace.tree).keys()].some((hook) => /^[ADH]\d/.test(hook));
  // The watcher would have to be told of every system call of a 32-bit build.
  const isWatchable = personality(workspace.target.arch) === 'linux64';
  if (!order.digest || hasHooks || (hasNetwork && !isWatchable))
    return { files, prepare: () => {}, conclude: () => '' };

  const path = treePath(
    isolation,
    name,
    keyOf(order.digest, order.date, root.key, circumstances, machine(), ownScripts()),
  );
  return {
    files: {
      ...files,
      'given/most-kibibytes': String(Math.floor(treeCacheSize / 1024)),
      ...(hasNetwork && { 'watch-network': '' }),
    },
    prepare: (slot) => unlessMissing(() => linkSync(path, join(slot, 'given/tree.tar'))),
    conclude(slot) {
      if (isFile(join(slot, 'tree.tar'))) keepTree(isolation, join(slot, 'tree.tar'), path);
      markUsed(path);
      trimTrees(isolation, treeCacheSize);
      return NOTES[unlessMissing(() => readFileSync(join(slot, 'verdict'), 'utf8').trim()) ?? ''] ?? '';
    },
  };
}

/** A configure script may go by the kernel, and a compiler by the processor. */
function machine(): unknown {
  return [release(), cpus()[0]?.model];
}

function ownScripts(): string[] {
  const directory = asset('chroot');
  return listFiles(directory)
    .filter((name) => !name.endsWith('.ts'))
    .map((name) => readFileSync(join(directory, name), 'utf8'));
}
