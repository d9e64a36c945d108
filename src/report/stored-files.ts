import { lstatSync, rmdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { storeOf, type Store } from '../chroot/sandbox/isolation.js';
import { listEntries, removeUnused, sweepSlots, type EntryKind } from '../chroot/store/store.js';
import { keptTrees } from '../chroot/store/trees.js';
import { ARCHITECTURES } from '../debian/architectures.js';
import { versionOrNothing } from '../debian/version.js';
import { readText } from '../files/encoding.js';
import { isAccessible, isDirectory, isFile, listDirectory, removeTree } from '../files/files.js';
import { tryLock } from '../processes/lock.js';
import { attempt } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { treeSwirls, type Swirl } from '../recipe/swirl.js';
import { publishedPackages } from '../repository/packages.js';
import type { Workspace } from '../settings/workspace.js';
import { ownDistdirs } from '../source/distdirs.js';
import { ownReportFiles } from './report-files.js';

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
  const plain = (find: () => string[]): Pick<Category, 'measure' | 'free'> => ({
    measure: () => diskUse(task, find()),
    async free() {
      for (const path of find()) await removeUnlessHeld(path);
    },
  });
  const inCache = (directory: string, ours: RegExp): string[] =>
    listDirectory(join(cache, directory)).flatMap((name) => (ours.test(name) ? join(cache, directory, name) : []));
  const logs = plain(() => ownLogs(tree));

  return [
    // A layer is of no use without its base.
    {
      name: 'roots',
      summary: 'base roots and their package lists',
      ...entries('bases', 'lists'),
      free: entries('layers', 'bases', 'lists').free,
    },
    { name: 'layers', summary: 'installed build dependencies', ...entries('layers') },
    { name: 'trees', summary: 'compiled trees, for resuming builds', ...plain(() => stores.flatMap(keptTrees)) },
    { name: 'ccache', summary: 'compile caches for C, Go and Cargo', ...privileged('ccache') },
    { name: 'debs', summary: "Debian's packages, as downloaded", ...privileged('debs') },
    {
      name: 'downloads',
      summary: "unfinished downloads, and Debian's indexes",
      ...plain(() => [
        ...inCache('downloads', /^[0-9a-f]{20}$/),
        ...inCache('archive', /^(Sources|Packages|Contents|Release)-.*-[0-9a-f]{8}$|^file-lists$/),
      ]),
    },
    {
      name: 'distfiles',
      summary: "this tree's upstream sources",
      ...plain(() => ownDistdirs(workspace, knownReleases(workspace))),
    },
    {
      name: 'logs',
      summary: "this tree's logs and reports",
      measure: logs.measure,
      async free() {
        const directories = new Set(ownLogs(tree).flatMap((path) => [dirname(path), dirname(dirname(path))]));
        await logs.free();
        for (const path of [...directories].sort().reverse())
          if (path.startsWith(join(tree, 'logs/')) && listDirectory(path).length === 0) rmdirSync(path);
      },
    },
  ];
}

// NAME_VERSION+swirlREVISION_ARCH.log
const LOG_NAME = /^[a-z0-9][a-z0-9+.-]+_[^_]+\+swirl[^_]+_[a-z0-9-]+\.log$/;

/** The logs and reports in `logs/`. The tree may be a home directory, with other files there. */
function ownLogs(tree: string): string[] {
  const logsIn = (directory: string): string[] =>
    listDirectory(directory).flatMap((name) =>
      LOG_NAME.test(name) && isFile(join(directory, name)) ? join(directory, name) : [],
    );
  const top = join(tree, 'logs');
  const below = listDirectory(top)
    .filter((name) => lstatSync(join(top, name)).isDirectory())
    .flatMap((name) => {
      const directory = join(top, name);
      const report = isAccessible(directory, 'read') ? ownReportFiles(directory) : [];
      if (report.length > 0) return [...report, ...logsIn(join(directory, 'logs'))];
      return isTargetName(name) ? logsIn(directory) : [];
    });
  return [...logsIn(top), ...below];
}

/** As `<suite>-<arch>`. */
function isTargetName(name: string): boolean {
  return ARCHITECTURES.includes(/^[a-z-]+-([a-z0-9]+)$/.exec(name)?.[1] ?? '');
}

/** What the tree has a swirl, a log or a package of, as `NAME VERSION`. No buildfile is run for this. */
function knownReleases({ tree, repository }: Workspace): Set<string> {
  const written = ({ buildfile }: Swirl): string => {
    const text = isAccessible(buildfile, 'read') ? readText(buildfile) : '';
    const [name, version = ''] = ['PKGNAME', 'VERSION'].map(
      (key) => new RegExp(`(?:^|\\s)${key}=["']?([^"'\\s]+)`).exec(text)?.[1],
    );
    return `${name} ${versionOrNothing(version) ?? ''}`;
  };
  const files = [...ownLogs(tree), ...publishedPackages(repository).map(({ file }) => file)];
  return new Set([
    ...treeSwirls(tree).map(written),
    ...files.flatMap((path) => /^(.+?)_(.+)\+swirl/.exec(basename(path))?.slice(1).join(' ') ?? []),
  ]);
}

async function removeUnlessHeld(path: string): Promise<void> {
  if (!isDirectory(path)) return rmSync(path, { force: true });
  const held = await tryLock(path, 'exclusive');
  if (held) removeTree(path);
  held?.release();
}

async function freeInStores(task: Task, stores: readonly Store[], names: readonly string[]): Promise<void> {
  for (const store of stores) {
    await sweepSlots(task, store);
    for (const directory of names.map((name) => join(store.directory, name))) {
      for (const entry of listDirectory(directory)) await removeUnused(task, store, join(directory, entry));
    }
  }
}

async function diskUse(task: Task, candidates: readonly string[]): Promise<number> {
  const paths = candidates.filter((path) => isFile(path) || listDirectory(path).length > 0);
  if (paths.length === 0) return 0;
  const { stdout } = await attempt({ ...task, emit: () => {} }, ['du', '-skc', '--files0-from=-'], {
    input: paths.join('\0'),
    stdout: 'capture',
  });
  return Number(/(\d+)\ttotal\n$/.exec(stdout)?.[1] ?? 0) * 1024;
}
