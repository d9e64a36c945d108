import { readFileSync, realpathSync, statfsSync } from 'node:fs';
import { lines } from '../text/text.js';
import { isInside } from './files.js';

const TMPFS = 0x01021994;

export interface Room {
  /** Bytes that an ordinary user may still write; none once the inodes have run out. */
  free: number;
  inMemory: boolean;
}

export function roomIn(directory: string): Room {
  const { type, bavail, bsize, files, ffree } = statfsSync(directory);
  return { free: files > 0 && ffree === 0 ? 0 : bavail * bsize, inMemory: type === TMPFS };
}

/** Whether the file system that holds a directory is mounted so that programs on it may run. */
export function allowsPrograms(directory: string): boolean {
  const real = realpathSync(directory);
  const mounts = lines(readFileSync('/proc/self/mounts', 'utf8')).map((line) => {
    const [, point = '', , options = ''] = line.split(' ');
    return {
      point: point.replace(/\\(\d{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8))),
      options,
    };
  });
  const holder = mounts
    .filter(({ point }) => isInside(point, real))
    .sort((a, b) => a.point.length - b.point.length)
    .at(-1);
  return !holder?.options.split(',').includes('noexec');
}
