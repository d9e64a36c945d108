import { chmodSync, constants, copyFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  flush,
  giveToDirectoryOwner,
  linkOrCopy,
  makeDirectory,
  removeTree,
  stampOf,
  sweepPartialFiles,
} from '../files/files.js';
import { ensureTools } from '../processes/host-tools.js';
import { withLock } from '../processes/lock.js';
import type { Task } from '../processes/task.js';
import type { Settings } from '../settings/settings.js';
import { SwirlError } from '../text/errors.js';
import { findClashes, keepCopy } from './clashes.js';
import { describeDebs } from './describe.js';
import { commitIndex, foreignSignatures, prepareIndex, requireOwnIndex } from './index-files.js';
import { BY_HASH, canonicalFileName, field, sortPackages, STATE_DIRECTORY, type Package } from './packages.js';
import { writePage } from './page.js';
import { saveScan, scanRepository } from './scan.js';
import { PUBLIC_KEY, publishKey, renewedKey, repositoryKey, warnOfWeakKey, type SigningKey } from './signing.js';

export interface Change {
  /** Paths of packages to copy in. */
  add?: readonly string[];
  /** They were just built, so unpacking them as a check would be wasted. */
  trusted?: boolean;
  /** Whether a package that is replaced can be built again, so that no copy of it need be kept. */
  isRebuildable?(old: Package): boolean;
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
  /** Those of `added` that the repository had already, byte for byte. */
  unchanged: Package[];
  /** Those of `added` that took the place of other bytes, and where these are kept. */
  replaced: Map<Package, string | undefined>;
  /** Whether index.html is the user's own, and so was left alone. */
  hasOwnPage: boolean;
  /** Files that are not whole packages, and were left out. */
  damaged: string[];
}

interface Arrival extends Package {
  path: string;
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
    requireOwnIndex(repository);
    const published = change.chooseKey ? undefined : await repositoryKey(task, settings, repository);
    const key = await (change.chooseKey?.() ??
      (published && renewedKey(task, published, join(repository, PUBLIC_KEY))));
    if (key) warnOfWeakKey(task, key);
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
  const added = [...arrivals.values()];
  const { twins, outranked } = findClashes(scan.packages, added);
  const leaving = new Set([...removed, ...twins.values()]);
  const staying = scan.packages.filter((item) => !leaving.has(item) && !arrivals.has(item.file));
  const packages = sortPackages([...staying, ...outranked.values(), ...added]);
  const unchanged = added.filter(
    (item) => field(item, 'SHA256') === field(twins.get(item) ?? { file: '', stanza: '' }, 'SHA256'),
  );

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
  if (key) publishKey(repository, key);
  const replaced = new Map<Package, string | undefined>();
  for (const [item, old] of twins) {
    if (unchanged.includes(item)) continue;
    replaced.set(item, change.isRebuildable?.(old) ? undefined : await keepCopy(repository, old.file));
  }
  for (const item of added)
    if (scan.damaged.includes(item.file)) replaced.set(item, await keepCopy(repository, item.file));
  for (const [old, { file }] of outranked) linkOrCopy(join(repository, old.file), join(repository, file));
  for (const name of foreignSignatures(repository, key)) {
    const text = `${name} does not fit the new index, and is moved to ${await keepCopy(repository, name)}. Sign again, or have 'buildswirl repo sign --key ID' do it each time.`;
    task.emit({ type: 'warning', text });
  }
  added.filter((item) => !replacing.includes(item)).forEach(moveIn);
  for (const item of replacing) linkOrCopy(item.staged, join(repository, secondName(item)));
  if (interim) commitIndex(repository, interim);
  replacing.forEach(moveIn);
  commitIndex(repository, final);
  for (const { file } of leaving) if (!arrivals.has(file)) rmSync(join(repository, file), { force: true });
  change.afterCommit?.(added);

  const hasOwnPage = !writePage(repository, packages, key?.fingerprint);
  saveScan(repository, packages, scan.stamps);
  const damaged = scan.damaged.filter((file) => !arrivals.has(file)).map((file) => join(repository, file));
  return { packages, added, removed, unchanged, replaced, hasOwnPage, damaged: [...refused, ...damaged] };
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
    giveToDirectoryOwner(staged);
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
    const rival = file && arrivals.get(file);
    if (rival && rival.stanza !== stanza)
      task.emit({ type: 'warning', text: `${rival.path} is left out: ${path} is another ${file}, and comes later` });
    if (stanza && file) arrivals.set(file, { file, stanza, staged, path });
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
