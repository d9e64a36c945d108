import { chmodSync, copyFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { linkOrCopy, makeDirectory } from '../../files/files.js';

/** Puts unpublished packages and the swirl's test where a job's script looks for them. */
export function stageCandidates(slot: string, debs: readonly string[], testFile: string | undefined): void {
  makeDirectory(join(slot, 'packages'));
  chmodSync(join(slot, 'packages'), 0o755);
  for (const deb of debs) linkOrCopy(deb, join(slot, 'packages', basename(deb)));
  if (testFile) copyFileSync(testFile, join(slot, 'test'));
}
