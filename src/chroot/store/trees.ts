import { renameSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { listDirectory, makeDirectory, unlessMissing } from '../../files/files.js';
import type { Store } from '../sandbox/isolation.js';

// Build trees as they stood after compiling. Each is one file, so it needs neither a lock nor privilege: it arrives
// by a rename, and a build that uses it has a hard link.

// Enough to take an edit or two back.
const MOST_FOR_ONE_PACKAGE = 3;

const directoryOf = (store: Store): string => join(store.directory, 'trees');

export function treePath(store: Store, name: string, key: string): string {
  return join(directoryOf(store), `${name}_${key}.tar`);
}

export function keptTrees(store: Store): string[] {
  return listDirectory(directoryOf(store)).map((name) => join(directoryOf(store), name));
}

/** Its date is when it was last used. */
export function markUsed(path: string): void {
  unlessMissing(() => utimesSync(path, new Date(), new Date()));
}

export function keepTree(store: Store, made: string, path: string): void {
  makeDirectory(directoryOf(store), 0o700);
  renameSync(made, path);
}

/** Removes the least recently used trees past the limits. */
export function trimTrees(store: Store, limit: number): void {
  const trees = keptTrees(store).flatMap((path) => {
    const status = statSync(path, { throwIfNoEntry: false });
    return status ? { path, bytes: status.size, used: status.mtimeMs, name: path.replace(/_[^_]*$/, '') } : [];
  });
  const counts = new Map<string, number>();
  let total = 0;
  for (const { path, bytes, name } of trees.sort((a, b) => b.used - a.used)) {
    counts.set(name, (counts.get(name) ?? 0) + 1);
    if (Number(counts.get(name)) > MOST_FOR_ONE_PACKAGE || total + bytes > limit) rmSync(path, { force: true });
    else total += bytes;
  }
}
