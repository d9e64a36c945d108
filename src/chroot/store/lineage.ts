import { join } from 'node:path';
import * as z from 'zod/mini';
import { readRecord, writeRecord } from '../../files/files.js';
import type { Task } from '../../processes/task.js';
import type { Store } from '../sandbox/isolation.js';
import { holdEntry, listEntries, removeUnused, type Entry } from './store.js';

// A layer may be grown from another, and then holds only what it adds.

const lineageSchema = z.object({
  /** The hash of each package's file, and `name-` for each package that it removes from the base. */
  contents: z.array(z.string()),
  /** The layers below it, top first. */
  ancestors: z.array(z.string()),
});
export type Lineage = z.output<typeof lineageSchema>;

// Each one slows every look-up of a file a little.
const MOST_ANCESTORS = 6;

const recordIn = (directory: string): string => join(directory, 'lineage');

export function writeLineage(slot: string, lineage: Lineage): void {
  writeRecord(recordIn(slot), lineage);
}

/** Holds a layer and those below it, top first. One that has lost any of them is of no use, and is removed. */
export async function holdLayers(task: Task, store: Store, id: string): Promise<Entry[] | undefined> {
  const path = join(store.directory, 'layers', id);
  const top = await holdEntry(task, store, 'layers', id);
  if (!top) return undefined;
  const held = [top];
  // One after the other, so that each counts as used later than those that need it.
  for (const ancestor of readRecord(recordIn(path), lineageSchema)?.ancestors ?? []) {
    const entry = await holdEntry(task, store, 'layers', ancestor);
    if (!entry) {
      for (const layer of held) layer.release();
      await removeUnused(task, store, path);
      return undefined;
    }
    held.push(entry);
  }
  return held;
}

/** Holds the layer on this base that has the most of `contents`, and nothing else. */
export async function holdLargestSubset(
  task: Task,
  store: Store,
  base: string,
  contents: readonly string[],
): Promise<Entry[]> {
  const wanted = new Set(contents);
  const candidates = listEntries(store, 'layers')
    .filter(({ id }) => id.startsWith(`${base}-`))
    .flatMap(({ id, path }) => {
      const lineage = readRecord(recordIn(path), lineageSchema);
      const fits =
        lineage && lineage.ancestors.length < MOST_ANCESTORS && lineage.contents.every((item) => wanted.has(item));
      return fits ? { id, size: lineage.contents.length } : [];
    })
    .sort((a, b) => b.size - a.size);
  for (const { id } of candidates) {
    const held = await holdLayers(task, store, id);
    if (held) return held;
  }
  return [];
}
