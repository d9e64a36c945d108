import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { isFile, listFiles, readStart } from '../system/files.js';
import { readText } from '../system/text.js';
import type { Swirl } from './swirl.js';

// Of a huge file only the size and the start count, so that "already built" stays instant.
const SAMPLE = 8 << 20;

/** A digest of the files that make up a swirl, to tell whether it changed since it was built. */
export function fingerprint({ directory }: Swirl): string {
  const hash = createHash('sha256');
  for (const name of ['build', 'checksum']) {
    const path = join(directory, name);
    if (isFile(path)) hash.update(`${name}\0${readText(path).replace(/^DEBUG_\w+=.*\n?/gm, '')}\0`);
  }
  for (const part of ['debian', 'files', 'patches']) {
    for (const name of listFiles(join(directory, part), (path) => path.endsWith('~'))) {
      const path = join(directory, part, name);
      const { size, mode } = statSync(path);
      hash.update(`${part}/${name}\0${size}\0${mode & 0o100}\0`).update(readStart(path, Math.min(size, SAMPLE)));
    }
  }
  return hash.digest('hex');
}
