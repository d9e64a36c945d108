import { join } from 'node:path';
import { isDirectory, listDirectory, removeTree } from '../system/files.js';
import { attempt } from '../system/process.js';
import { sweep } from '../system/scratch.js';
import type { Task } from '../system/task.js';
import type { Workspace } from '../system/workspace.js';
import { storeOf, type Store } from './isolation.js';
import { listEntries, removeUnused, sweepSlots, type EntryKind } from './store.js';

/** Something that we keep on disk and can make again. */
export interface Category {
  name: string;
  summary: string;
  measure(): Promise<number>;
  /** Frees what no running build is using. */
  free(): Promise<void>;
}

export function storedCategories(task: Task, workspace: Workspace): Category[] {
  const { cache, tree } = workspace;
  const stores = (['userns', 'root'] as const)
    .map((privilege) => storeOf(workspace, privilege))
    .filter(({ directory }) => isDirectory(directory));
  const inStores = (...names: string[]): string[] =>
    stores.flatMap(({ directory }) => names.map((name) => join(directory, name)));
  const entries = (...kinds: EntryKind[]): Pick<Category, 'measure' | 'free'> => ({
    measure: async () =>
      stores
        .flatMap((store) => kinds.flatMap((kind) => listEntries(store, kind)))
        .reduce((sum, { bytes }) => sum + bytes, 0),
    free: () => freeInStores(task, stores, kinds),
  });
  const privileged = (name: string): Pick<Category, 'measure' | 'free'> => ({
    measure: () => diskUse(task, inStores(name)),
    free: () => freeInStores(task, stores, [name]),
  });
  const plain = (...directories: string[]): Pick<Category, 'measure' | 'free'> => ({
    measure: () => diskUse(task, directories),
    async free() {
      for (const directory of directories)
        await sweep(directory, (path) => (path.endsWith('/.gitkeep') ? undefined : removeTree(path)));
    },
  });

  return [
    // A layer is of no use without its base.
    {
      name: 'roots',
      summary: 'base roots and their package lists',
      ...entries('bases', 'lists'),
      free: entries('layers', 'bases', 'lists').free,
    },
    { name: 'layers', summary: 'installed build dependencies', ...entries('layers') },
    { name: 'ccache', summary: 'compiler caches, one per package', ...privileged('ccache') },
    { name: 'debs', summary: "Debian's packages, as downloaded", ...privileged('debs') },
    {
      name: 'downloads',
      summary: "unfinished downloads, and Debian's indexes",
      ...plain(join(cache, 'downloads'), join(cache, 'archive')),
    },
    { name: 'distfiles', summary: "this tree's upstream sources", ...plain(join(tree, 'distfiles')) },
    { name: 'logs', summary: "this tree's logs and reports", ...plain(join(tree, 'logs')) },
  ];
}

async function freeInStores(task: Task, stores: readonly Store[], names: readonly string[]): Promise<void> {
  for (const store of stores) {
    await sweepSlots(task, store);
    for (const directory of names.map((name) => join(store.directory, name))) {
      for (const entry of listDirectory(directory)) await removeUnused(task, store, join(directory, entry));
    }
  }
}

async function diskUse(task: Task, directories: readonly string[]): Promise<number> {
  const paths = directories.filter((directory) => listDirectory(directory).some((name) => name !== '.gitkeep'));
  if (paths.length === 0) return 0;
  const { stdout } = await attempt({ ...task, emit: () => {} }, ['du', '-skc', '--', ...paths], { stdout: 'capture' });
  return Number(/(\d+)\ttotal\n$/.exec(stdout)?.[1] ?? 0) * 1024;
}
