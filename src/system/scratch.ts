import { lstatSync, mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SwirlError } from './errors.js';
import { listDirectory, makeDirectory, removeTree } from './files.js';
import { userId } from './host.js';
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
    if (held) return { path, ...held };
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

let swept: Promise<void> | undefined;

function scratchParent(): string {
  const parent = join(tmpdir(), `swirlbuild-${userId}`);
  makeDirectory(parent, 0o700);
  const status = lstatSync(parent);
  if (!status.isDirectory() || status.uid !== userId || status.mode & 0o022) {
    throw new SwirlError(`${parent} is not a private directory of yours`, {
      hint: 'Remove it, or set TMPDIR to another place.',
    });
  }
  return realpathSync(parent);
}

/** A private temporary directory, removed on release or else by the next run. */
export async function claimScratch(): Promise<Claim> {
  const parent = scratchParent();
  await (swept ??= sweep(parent, removeTree));
  const { path, release } = await claimDirectory(parent);
  return {
    path,
    release() {
      removeTree(path);
      release();
    },
  };
}

export async function withScratch<T>(work: (directory: string) => Promise<T>): Promise<T> {
  const scratch = await claimScratch();
  try {
    return await work(scratch.path);
  } finally {
    scratch.release();
  }
}
