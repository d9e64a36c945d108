import { chmodSync, lstatSync, mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { listDirectory, makeDirectory, removeTree } from '../files/files.js';
import { userId } from '../host/host.js';
import { SwirlError } from '../text/errors.js';
import { tryLock, type Lock } from './lock.js';

export interface Claim extends Lock {
  path: string;
}

/** Makes a new directory that `sweep` leaves alone for as long as we live and hold it. */
export async function claimDirectory(parent: string): Promise<Claim> {
  for (;;) {
    makeDirectory(parent);
    const path = mkdtempSync(`${parent}/`);
    const held = await tryLock(path, 'shared');
    if (!held) continue;
    // An inherited set-group-id bit would spread to everything in it, and dpkg-deb refuses that.
    chmodSync(path, 0o700);
    return { path, ...held };
  }
}

/** Removes the directories that nobody holds any more: what killed runs left behind. */
export async function sweep(parent: string, remove: (path: string) => Promise<void> | void): Promise<void> {
  for (const name of listDirectory(parent)) {
    const path = join(parent, name);
    const abandoned = await tryLock(path, 'exclusive');
    try {
      if (abandoned) await remove(path);
    } finally {
      abandoned?.release();
    }
  }
}

const swept = new Map<string, Promise<void>>();

export function scratchParent(place: string): string {
  return join(place, `swirlbuild-${userId}`);
}

function privateDirectory(path: string): string {
  makeDirectory(path, 0o700);
  const status = lstatSync(path);
  if (!status.isDirectory() || status.uid !== userId || status.mode & 0o022) {
    throw new SwirlError(`${path} is not a private directory of yours`, {
      hint: 'Remove it, or set TMPDIR to another place.',
    });
  }
  return realpathSync(path);
}

/** Removes what killed runs left in a place, once in a run. Gives our directory there. */
export async function tidyScratch(place: string): Promise<string> {
  const parent = privateDirectory(scratchParent(place));
  if (!swept.has(parent)) swept.set(parent, sweep(parent, removeTree));
  await swept.get(parent);
  return parent;
}

/** A private temporary directory, removed on release or else by the next run. */
export async function claimScratch(place = tmpdir()): Promise<Claim> {
  const { path, release } = await claimDirectory(await tidyScratch(place));
  return {
    path,
    release() {
      removeTree(path);
      release();
    },
  };
}

export async function withScratch<T>(work: (directory: string) => Promise<T>, place?: string): Promise<T> {
  const scratch = await claimScratch(place);
  try {
    return await work(scratch.path);
  } finally {
    scratch.release();
  }
}
