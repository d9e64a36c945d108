import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { basename, dirname, isAbsolute, join, relative } from 'node:path';
import type * as z from 'zod/mini';
import { errorCode } from '../text/errors.js';

export function unlessMissing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

export function isDirectory(path: string): boolean {
  return unlessMissing(() => fs.statSync(path, { throwIfNoEntry: false }))?.isDirectory() ?? false;
}

export function isFile(path: string): boolean {
  return unlessMissing(() => fs.statSync(path, { throwIfNoEntry: false }))?.isFile() ?? false;
}

export function isAccessible(path: string, access: 'read' | 'write' | 'execute'): boolean {
  const { R_OK, W_OK, X_OK } = fs.constants;
  try {
    fs.accessSync(path, { read: R_OK, write: W_OK, execute: X_OK }[access]);
    return true;
  } catch {
    return false;
  }
}

/** By its mode alone: on a file system that is mounted noexec, `isAccessible` denies it of every file. */
export function hasExecuteBit(path: string): boolean {
  return isFile(path) && (fs.statSync(path).mode & 0o111) !== 0;
}

/** What root makes in another user's directory, as under sudo, has to stay usable for that user. */
export function giveToDirectoryOwner(path: string): void {
  if (process.getuid?.() !== 0) return;
  const { uid, gid, mode } = fs.statSync(dirname(path));
  const isShared = (mode & 0o1000) !== 0;
  try {
    if (uid !== 0 && !isShared && fs.lstatSync(path).uid === 0) fs.lchownSync(path, uid, gid);
  } catch {
    // A file system without owners, or one that does not trust root.
  }
}

export function isInside(directory: string, path: string): boolean {
  const way = relative(directory, path);
  return way !== '..' && !way.startsWith('../') && !isAbsolute(way);
}

/** Changes when a file does. The change time is part of it, because `cp -p` can replace a file and keep its size and date. */
export function stampOf(path: string): string {
  const status = fs.statSync(path, { throwIfNoEntry: false });
  return `${status?.size} ${status?.mtimeMs} ${status?.ctimeMs} ${status?.ino}`;
}

/** The names in a directory, sorted; none if it is missing. */
export function listDirectory(path: string): string[] {
  return (unlessMissing(() => fs.readdirSync(path)) ?? []).sort();
}

/** The relative paths of the files below a directory, sorted. Links to directories are not followed. */
export function listFiles(directory: string, skip: (path: string) => boolean = () => false, prefix = ''): string[] {
  const entries = unlessMissing(() => fs.readdirSync(join(directory, prefix), { withFileTypes: true })) ?? [];
  return entries
    .flatMap((entry) => {
      const path = prefix + entry.name;
      if (skip(path)) return [];
      if (entry.isDirectory()) return listFiles(directory, skip, `${path}/`);
      return entry.isFile() || isFile(join(directory, path)) ? [path] : [];
    })
    .sort();
}

/** Like `mkdir -p`. Node's own spins for ever where a parent exists but takes no entries, as in /proc or once deleted. */
export function makeDirectory(path: string, mode?: number): void {
  if (isDirectory(path)) return;
  if (dirname(path) !== path) makeDirectory(dirname(path), mode);
  try {
    fs.mkdirSync(path, { mode });
    // One with a mode of its own is private to whoever makes it.
    if (mode === undefined) giveToDirectoryOwner(path);
  } catch (error) {
    // Another process may have made it meanwhile.
    if (!isDirectory(path)) throw error;
  }
}

export function readStart(path: string, length: number, position = 0): Buffer {
  const descriptor = fs.openSync(path, 'r');
  try {
    const buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, fs.readSync(descriptor, buffer, 0, length, position));
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Makes a file's content, or a directory's entries, survive a power cut. */
export function flush(path: string): void {
  const descriptor = fs.openSync(path, 'r');
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

const PARTIAL = '.swirlbuild-partial';

/** Has `fill` make a hidden sibling, then renames that into place: readers see the old file or the whole new one. */
export function replaceFile(path: string, fill: (partial: string) => void): void {
  makeDirectory(dirname(path));
  const partial = join(dirname(path), `.${basename(path).slice(0, 60)}.${process.pid}${PARTIAL}`);
  try {
    fill(partial);
    giveToDirectoryOwner(partial);
    flush(partial);
    fs.renameSync(partial, path);
  } catch (error) {
    if (error instanceof Error && 'syscall' in error) Object.assign(error, { syscall: 'write', path });
    throw error;
  } finally {
    fs.rmSync(partial, { force: true });
  }
}

/** Whether nothing of the user's would be lost: the path is free, an empty file, or a file that `isOurs` knows. */
export function mayReplace(path: string, isOurs: (text: string) => boolean): boolean {
  const status = fs.lstatSync(path, { throwIfNoEntry: false });
  return !status || (status.isFile() && (status.size === 0 || isOurs(fs.readFileSync(path, 'utf8'))));
}

/** Removes what a killed `replaceFile` left. The caller holds the directory's lock. */
export function sweepPartialFiles(directory: string): void {
  for (const name of listDirectory(directory)) if (name.endsWith(PARTIAL)) fs.rmSync(join(directory, name));
}

export function writeAtomically(path: string, content: string | Uint8Array, mode = 0o644): void {
  replaceFile(path, (partial) => fs.writeFileSync(partial, content, { mode }));
}

/** Gives `to` the content of `from`, atomically, and without copying where the file system allows. */
export function linkOrCopy(from: string, to: string): void {
  replaceFile(to, (partial) => {
    try {
      fs.linkSync(fs.realpathSync(from), partial);
    } catch {
      fs.copyFileSync(from, partial);
    }
  });
}

export function removeTree(path: string): void {
  try {
    fs.rmSync(path, { recursive: true, force: true });
  } catch {
    // Read-only directories, as Go's module cache has, and names that are not UTF-8.
    spawnSync('/bin/chmod', ['-R', 'u+rwX', path]);
    spawnSync('/bin/rm', ['-rf', '--one-file-system', path]);
  }
}

/** Reads back a record that can be rebuilt, so a missing, damaged or outdated one is just `undefined`. */
export function readRecord<T>(path: string, schema: z.ZodMiniType<T>): T | undefined {
  if (!isFile(path)) return undefined;
  try {
    return schema.parse(JSON.parse(fs.readFileSync(path, 'utf8')));
  } catch {
    return undefined;
  }
}

export function writeRecord(path: string, value: unknown): void {
  writeAtomically(path, `${JSON.stringify(value)}\n`);
}
