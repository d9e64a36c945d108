import { join } from 'node:path';
import { listDirectory, removeTree } from '../../files/files.js';
import type { Task } from '../../processes/task.js';
import { errorMessage } from '../../text/errors.js';
import type { Store } from '../sandbox/isolation.js';
import { currentStates } from './base-states.js';
import { listEntries, removeUnused, sweepSlots } from './store.js';

/** Removes what killed runs left, what an update replaced, and the least recently used layers past the limit. */
export async function evict(task: Task, store: Store, layerLimit: number): Promise<void> {
  try {
    await sweepSlots(task, store);
    await removeReplaced(task, store);
    const layers = listEntries(store, 'layers').sort((a, b) => a.lastUsed - b.lastUsed);
    let total = layers.reduce((sum, { bytes }) => sum + bytes, 0);
    for (const { path, bytes } of layers)
      if (total > layerLimit && (await removeUnused(task, store, path))) total -= bytes;
  } catch (error) {
    // Untidiness is no reason to fail a build; one that was aborted notices at its next step.
    if (!task.signal.aborted) task.emit({ type: 'warning', text: `cannot tidy the cache: ${errorMessage(error)}` });
  }
}

async function removeReplaced(task: Task, store: Store): Promise<void> {
  // Read anew each time, since another run may be making an entry current.
  const isReplaced = (id: string | undefined): boolean =>
    !currentStates(store).some(({ base, lists }) => id === base || id === lists);
  for (const kind of ['layers', 'bases', 'lists'] as const) {
    for (const { id, path } of listEntries(store, kind)) {
      const owner = id.split('-')[0];
      if (isReplaced(owner)) await removeUnused(task, store, path, () => isReplaced(owner));
    }
  }
  const plans = join(store.directory, 'plans');
  for (const name of listDirectory(plans)) if (name.split('-').some(isReplaced)) removeTree(join(plans, name));
}
