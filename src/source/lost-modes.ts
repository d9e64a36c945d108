import { chmodSync, lstatSync } from 'node:fs';
import { join } from 'node:path';
import { listFiles, readStart } from '../files/files.js';

// zip, 7z and rar, which have no modes when they are made on Windows.
const MAY_LACK_MODES = /^(PK|7z|Rar!)/;

export function startsLikeProgram(path: string): boolean {
  return /^(#!|\x7fELF)/.test(readStart(path, 4).toString('latin1'));
}

/** Where an archive gave no file the executable bit, scripts and programs get it back. */
export function restoreLostModes(archive: string, directory: string): void {
  if (!MAY_LACK_MODES.test(readStart(archive, 4).toString('latin1'))) return;
  const files = listFiles(directory)
    .map((name) => join(directory, name))
    .map((path) => ({ path, status: lstatSync(path, { throwIfNoEntry: false }) }))
    .filter(({ status }) => status?.isFile());
  // bsdtar makes up that bit for Windows' own programs.
  if (files.some(({ path, status }) => Number(status?.mode) & 0o111 && !/\.(exe|bat|cmd|com)$/i.test(path))) return;
  for (const { path } of files) if (startsLikeProgram(path)) chmodSync(path, 0o755);
}
