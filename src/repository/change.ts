import { chmodSync, constants, copyFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { SwirlError } from '../system/errors.js';
import { flush, linkOrCopy, makeDirectory, removeTree, sweepPartialFiles, writeAtomically } from '../system/files.js';
import { ensureTools } from '../system/host-tools.js';
import { withLock } from '../system/lock.js';
import type { Settings } from '../system/settings.js';
import type { Task } from '../system/task.js';
import { describeDebs } from './describe.js';
import { commitIndex, prepareIndex } from './index-files.js';
import { BY_HASH, canonicalFileName, field, sortPackages, STATE_DIRECTORY, type Package } from './packages.js';
import { renderPage } from './page.js';
import { saveScan, scanRepository, stampOf } from './scan.js';
import { PUBLIC_KEY, repositoryKey, type SigningKey } from './signing.js';

export interface Change {
  /** Paths of packages to copy in. */
  add?: readonly string[];
  /** They were just built, so unpacking them as a check would be wasted. */
  trusted?: boolean;
  /** Chooses packages to delete. */
  remove?(packages: readonly Package[]): Package[];
  /** Chooses a key to sign with from now on. */
  chooseKey?(): Promise<SigningKey>;
  /** Runs once nothing can refuse the change any more, and before any of it shows. */
  beforeCommit?(added: readonly Package[]): void;
  afterCommit?(added: readonly Package[]): void;
}

export interface Changed {
  packages: Package[];
  added: Package[];
  removed: Package[];
  /** Files that are not whole packages, and were left out. */
  damaged: string[];
}

interface Arrival extends Package {
  staged: string;
}

/** The one way that a repository changes. At every moment, and after a kill at any of them, its index matches its files. */
export async function changeRepository(
  task: Task,
  settings: Settings,
  repository: string,
  change: Change = {},
): Promise<Changed> {
  await ensureTools(task, settings, ['apt-utils']);
  return withLock(task, repository, `another run to finish with ${repository}`, async () => {
    const key = await (change.chooseKey?.() ?? repositoryKey(task, settings, repository));
    const incoming = join(repository, STATE_DIRECTORY, 'incoming');
    removeTree(incoming);
    for (const directory of [repository, join(repository, STATE_DIRECTORY)]) sweepPartialFiles(directory);
    try {
      return await apply(task, repository, change, key, incoming);
    } finally {
      removeTree(incoming);
    }
  });
}

async function apply(
  task: Task,
  repository: string,
  change: Change,
  key: SigningKey | undefined,
  incoming: string,
): Promise<Changed> {
  const scan = await scanRepository(task, repository);
  const { arrivals, refused } = await stage(task, change, incoming);
  const removed = (change.remove?.(scan.packages) ?? []).filter(({ file }) => !arrivals.has(file));
  const leaving = new Set(removed);
  const staying = scan.packages.filter((item) => !leaving.has(item) && !arrivals.has(item.file));
  const added = [...arrivals.values()];
  const packages = sortPackages([...staying, ...added]);

  // A file cannot be replaced together with its hash in the index. So the index first points at a second name for it.
  const replacing = scan.packages.flatMap((old) => {
    const arrival = arrivals.get(old.file);
    return arrival && field(arrival, 'SHA256') !== field(old, 'SHA256') ? [arrival] : [];
  });
  const secondName = (item: Package): string => `${BY_HASH}/${field(item, 'SHA256')}`;
  const detour = packages.map((item) =>
    replacing.includes(item as Arrival) ? { ...item, file: secondName(item) } : item,
  );
  const interim = replacing.length > 0 ? await prepareIndex(task, repository, detour, key) : undefined;
  const final = await prepareIndex(task, repository, packages, key);
  task.signal.throwIfAborted();

  const moveIn = ({ staged, file }: Arrival): void => {
    renameSync(staged, join(repository, file));
    scan.stamps.set(file, stampOf(join(repository, file)));
  };
  change.beforeCommit?.(added);
  if (change.chooseKey && key) writeAtomically(join(repository, PUBLIC_KEY), key.publicKey);
  added.filter((item) => !replacing.includes(item)).forEach(moveIn);
  for (const item of replacing) linkOrCopy(item.staged, join(repository, secondName(item)));
  if (interim) commitIndex(repository, interim);
  replacing.forEach(moveIn);
  commitIndex(repository, final);
  for (const { file } of removed) rmSync(join(repository, file), { force: true });
  change.afterCommit?.(added);

  writeAtomically(join(repository, 'index.html'), renderPage(packages, key?.fingerprint));
  saveScan(repository, packages, scan.stamps);
  const damaged = scan.damaged.filter((file) => !arrivals.has(file)).map((file) => join(repository, file));
  return { packages, added, removed, damaged: [...refused, ...damaged] };
}

/** Copies new packages onto the repository's file system, where a rename can publish them. */
async function stage(
  task: Task,
  { add = [], trusted }: Change,
  incoming: string,
): Promise<{ arrivals: Map<string, Arrival>; refused: string[] }> {
  const copies = add.map((path, index) => {
    const staged = join(incoming, String(index));
    makeDirectory(incoming);
    copyFileSync(path, staged, constants.COPYFILE_FICLONE);
    chmodSync(staged, 0o644);
    flush(staged);
    return { path, staged };
  });
  const stanzas = await describeDebs(
    task,
    copies.map(({ staged }) => staged),
    !trusted,
  );
  const arrivals = new Map<string, Arrival>();
  const refused: string[] = [];
  for (const [index, { path, staged }] of copies.entries()) {
    const stanza = stanzas[index];
    const file = stanza && canonicalFileName({ file: '', stanza });
    if (stanza && file) arrivals.set(file, { file, stanza, staged });
    else refused.push(path);
  }
  if (trusted && refused.length > 0) throw damagedError(refused);
  return { arrivals, refused };
}

export function damagedError(damaged: readonly string[]): SwirlError {
  return new SwirlError(
    `left out ${damaged.length === 1 ? 'a file that is not a whole package' : 'files that are not whole packages'}`,
    {
      details: damaged,
      hint: "Remove or replace what is named; 'dpkg-deb --contents' says what is wrong with a file.",
    },
  );
}
