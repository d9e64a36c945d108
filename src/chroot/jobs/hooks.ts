import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { packageRoot } from '../../files/assets.js';
import { isDirectory, isFile, isInside, listDirectory, unlessMissing } from '../../files/files.js';
import { sha256 } from '../../files/hash.js';
import { toolFailure, type RunResult } from '../../processes/process.js';
import { SwirlError } from '../../text/errors.js';
import { lines } from '../../text/text.js';

export const HOOKS_DIRECTORY = 'infrastructure/pbuilder/hooks';

// The original tool's two hooks, by SHA-256. One opens a shell whether or not there is a terminal, and ours takes its
// place. The other updates the lists, which would cost every build seconds and a network for nothing.
const STOCK_HOOKS = [
  '73354ceefa1a7380c0a9c9d867bfcf842a8a7dfa940dcebb1a2093ef5f4e0f85',
  'aff5148230af08bc4af39ac82d69dd6e45ffa12bca12c9035b91b77e9e0cd4b0',
];

/** The paths of the pbuilder hooks by their names: ours, and over them the tree's. */
export function pbuilderHooks(tree: string): Map<string, string> {
  const hooks = new Map<string, string>();
  for (const directory of [packageRoot, tree].map((root) => join(root, HOOKS_DIRECTORY))) {
    for (const name of listDirectory(directory)) {
      const path = join(directory, name);
      if (isDirectory(path) || (isFile(path) && !STOCK_HOOKS.includes(sha256(readFileSync(path)))))
        hooks.set(name, path);
    }
  }
  return hooks;
}

/** The error for a hook that ended the build, from what `chroot-exec.sh` noted in the slot. */
export function hookFailure(slot: string, { tail }: RunResult, tree: string): SwirlError | undefined {
  const [status, name = ''] =
    unlessMissing(() => readFileSync(join(slot, 'failed-hook'), 'utf8').trim().split(/ (.*)/)) ?? [];
  // C hooks run only once the build itself has failed.
  if (!status || name.startsWith('C')) return undefined;
  const path = pbuilderHooks(tree).get(name) ?? name;
  const output = lines(tail.split(`/${name} starting\n`).at(-1) ?? '').filter((line) => !/^[IW]: /.test(line));
  return toolFailure(
    `the pbuilder hook ${isInside(tree, path) ? relative(tree, path) : path} failed with status ${status}`,
    { tail: output.join('\n') },
    "It runs in every build of this tree, as root in the chroot. Mend it, or turn it off with 'chmod -x'.",
  );
}
