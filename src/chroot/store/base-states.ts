import { statSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { listDirectory, readRecord, writeRecord } from '../../files/files.js';
import type { Store } from '../sandbox/isolation.js';

const stateSchema = z.object({
  base: z.string(),
  lists: z.string(),
  /** One-line apt sources, without logins. */
  sources: z.array(z.string()),
  /** Identifies the sources, their keys, and the state of those on this machine. */
  mirrors: z.string(),
  checkedAt: z.number(),
  /** The hash of each package file that the base is made from. */
  files: z.optional(z.record(z.string(), z.string())),
});

/** Which base and lists are the current ones for a target. */
export type State = z.output<typeof stateSchema>;

// Time enough to come back to a mirror, as a laptop does.
const SPARE_BASE_MILLISECONDS = 30 * 86_400_000;

/** A target is `<family>-<its mirrors>`, and a family `<suite>-<arch>-<flavour>-<its extra sources>`. */
export function targetDirectory({ directory }: Store, name: string): string {
  return join(directory, 'targets', name);
}

export function readState(store: Store, name: string): State | undefined {
  return readRecord(join(targetDirectory(store, name), 'state.json'), stateSchema);
}

export function writeState(store: Store, name: string, state: State): void {
  writeRecord(join(targetDirectory(store, name), 'state.json'), state);
}

function allTargets(store: Store): { family: string; state: State; lastUsed: number }[] {
  return listDirectory(join(store.directory, 'targets'))
    .flatMap((name) => {
      const state = readState(store, name);
      const base = state && statSync(join(store.directory, 'bases', state.base), { throwIfNoEntry: false });
      return state
        ? { family: name.replace(/(-[0-9a-f]{8})-[0-9a-f]{8}$/, '$1'), state, lastUsed: base?.mtimeMs ?? 0 }
        : [];
    })
    .sort((a, b) => b.lastUsed - a.lastUsed);
}

/** The state last used for the same work, whichever mirror it came from. */
export function nearestState(store: Store, family: string): State | undefined {
  return allTargets(store).find((target) => target.family === family)?.state;
}

/** All but the states of mirrors that have long been given up for another. */
export function currentStates(store: Store): State[] {
  const targets = allTargets(store);
  return targets
    .filter(
      (target) =>
        target === targets.find(({ family }) => family === target.family) ||
        Date.now() - target.lastUsed < SPARE_BASE_MILLISECONDS,
    )
    .map(({ state }) => state);
}
