import { statSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '../files/encoding.js';
import { isFile, listFiles, readStart } from '../files/files.js';
import type { Swirl } from './swirl.js';

/** What a swirl was like when it was built. */
export interface Fingerprint {
  /** A digest of its files. */
  fingerprint: string;
  /** Their inodes and change times. While these hold, so does the digest. */
  stamp?: string | undefined;
}

const SCRIPTS = ['build', 'checksum'];
// Of a huge file only the size and the start count, so that "already built" stays instant.
const SAMPLE = 8 << 20;

export function takeFingerprint({ directory }: Swirl): Fingerprint {
  const names = filesOf(directory);
  return { stamp: stampOf(directory, names), fingerprint: digestOf(directory, names) };
}

export function hasChanged({ directory }: Swirl, { stamp, fingerprint }: Fingerprint): boolean {
  const names = filesOf(directory);
  return stamp !== stampOf(directory, names) && fingerprint !== digestOf(directory, names);
}

function filesOf(directory: string): string[] {
  const below = (part: string): string[] => listFiles(directory, (path) => path.endsWith('~'), `${part}/`);
  return [
    ...SCRIPTS.filter((name) => isFile(join(directory, name))),
    ...['debian', 'files', 'patches', 'locks'].flatMap(below),
  ];
}

function stampOf(directory: string, names: readonly string[]): string {
  const describe = (name: string): string => {
    const { ino, size, ctimeMs } = statSync(join(directory, name));
    return `${name} ${ino} ${size} ${ctimeMs}`;
  };
  return names.map(describe).join('\n');
}

function digestOf(directory: string, names: readonly string[]): string {
  // Loaded here, since that alone costs "already built" a sixth of Node's own start-up.
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
  for (const name of names) {
    const path = join(directory, name);
    if (SCRIPTS.includes(name)) {
      hash.update(`${name}\0${readText(path).replace(/^(DEBUG_\w+|WATCH_SERIES)=.*\n?/gm, '')}\0`);
    } else {
      const { size, mode } = statSync(path);
      hash.update(`${name}\0${size}\0${mode & 0o100}\0`).update(readStart(path, Math.min(size, SAMPLE)));
    }
  }
  return hash.digest('hex');
}
