import { existsSync, mkdtempSync, readFileSync, renameSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { flush, listDirectory, makeDirectory, removeTree, unlessMissing } from '../../files/files.js';
import { tryLock, type Lock } from '../../processes/lock.js';
import { run } from '../../processes/process.js';
import { sweep, type Claim } from '../../processes/scratch.js';
import type { Task } from '../../processes/task.js';
import { errorCode } from '../../text/errors.js';
import { privilegePrefix, type Store } from '../sandbox/isolation.js';

export type EntryKind = 'bases' | 'lists' | 'layers';

/** A finished, read-only directory in the store. Holding it keeps it from being removed. */
export interface Entry extends Lock {
  readonly kind: EntryKind;
  readonly id: string;
}

export async function holdEntry(task: Task, store: Store, kind: EntryKind, id: string): Promise<Entry | undefined> {
  const path = join(store.directory, kind, id);
  const held = await tryLock(path, 'shared', task);
  // A cleaner that deletes a cache's files leaves its directories.
  if (held && !existsSync(join(path, 'kibibytes'))) {
    held.release();
    await removeUnused(task, store, path);
    return undefined;
  }
  // Its date is when it was last used.
  if (held) utimesSync(path, new Date(), new Date());
  return held && { kind, id, ...held };
}

/** Makes a finished slot an entry, in one rename. If another run made the same entry first, that one is used. */
export async function adoptSlot(task: Task, store: Store, slot: Claim, kind: EntryKind, id: string): Promise<Entry> {
  // The first two may hold passwords.
  for (const name of ['environment', 'apt', 'Packages']) removeTree(join(slot.path, name));
  makeDirectory(join(store.directory, kind));
  for (;;) {
    try {
      if (existsSync(slot.path)) renameSync(slot.path, join(store.directory, kind, id));
      flush(join(store.directory, kind));
    } catch (error) {
      if (errorCode(error) !== 'ENOTEMPTY' && errorCode(error) !== 'EEXIST') throw error;
    }
    const entry = await holdEntry(task, store, kind, id);
    if (entry) return entry;
  }
}

/** What needs privilege to remove stays for the next sweep. */
export function discardSlot(slot: Claim): void {
  if (!existsSync(join(slot.path, 'rootfs'))) removeTree(slot.path);
  slot.release();
}

async function removeWithPrivilege(task: Task, store: Store, path: string): Promise<void> {
  const prefix = await privilegePrefix(task, store.privilege);
  await run(task, [...prefix, 'rm', '-rf', '--one-file-system', path], { failure: `cannot remove ${path}` });
}

export function sweepSlots(task: Task, store: Store): Promise<void> {
  return sweep(join(store.directory, 'work'), (path) => removeWithPrivilege(task, store, path));
}

/** Removes a directory of the store unless it is in use or no longer `isUnwanted`. Gives whether it did. */
export async function removeUnused(
  task: Task,
  store: Store,
  path: string,
  isUnwanted = (): boolean => true,
): Promise<boolean> {
  const held = await tryLock(path, 'exclusive');
  try {
    if (!held || !isUnwanted()) return false;
    // Out of sight first, so that a kill never leaves half of it in use.
    makeDirectory(join(store.directory, 'work'));
    const grave = mkdtempSync(`${join(store.directory, 'work')}/`);
    renameSync(path, grave);
    await removeWithPrivilege(task, store, grave);
    return true;
  } finally {
    held?.release();
  }
}

export interface EntryFacts {
  id: string;
  path: string;
  bytes: number;
  lastUsed: number;
}

export function listEntries(store: Store, kind: EntryKind): EntryFacts[] {
  return listDirectory(join(store.directory, kind)).flatMap((id) => {
    const path = join(store.directory, kind, id);
    const facts = (): EntryFacts => ({
      id,
      path,
      bytes: Number(readFileSync(join(path, 'kibibytes'), 'utf8')) * 1024,
      lastUsed: statSync(path).mtimeMs,
    });
    return unlessMissing(facts) ?? [];
  });
}
