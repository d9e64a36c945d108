import { readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isFile, unlessMissing, writeAtomically } from './files.js';

/** Files by their paths within a directory. `undefined` is one that is not there. */
export type Contents = Map<string, Buffer | undefined>;

export function contentsOf(directory: string, names: Iterable<string>): Contents {
  return new Map([...names].map((name) => [name, unlessMissing(() => readFileSync(join(directory, name)))]));
}

/** Changes files in order, all or none, keeping their modes and links. Gives the way to take that back. */
export function replaceAll(directory: string, changes: Contents): () => void {
  const before = contentsOf(directory, changes.keys());
  const done: string[] = [];
  const undo = (): void => done.toReversed().forEach((name) => put(join(directory, name), before.get(name)));
  try {
    for (const [name, content] of changes) {
      put(join(directory, name), content);
      done.push(name);
    }
  } catch (error) {
    undo();
    throw error;
  }
  return undo;
}

function put(path: string, content: Buffer | undefined): void {
  if (!content) rmSync(path, { force: true });
  else if (isFile(path)) writeAtomically(realpathSync(path), content, statSync(path).mode);
  else writeAtomically(path, content);
}
