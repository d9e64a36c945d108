import { join } from 'node:path';
import * as z from 'zod/mini';
import { listFiles, readRecord, stampOf, writeRecord } from '../files/files.js';
import type { Task } from '../processes/task.js';
import { describeDebs } from './describe.js';
import { isPackageFile, STATE_DIRECTORY, type Package } from './packages.js';

const cacheSchema = z.object({ version: z.literal(1), files: z.array(z.tuple([z.string(), z.string(), z.string()])) });

export interface Scan {
  packages: Package[];
  damaged: string[];
  /** Each file's state when it was read. */
  stamps: Map<string, string>;
}

function cachePath(repository: string): string {
  return join(repository, STATE_DIRECTORY, 'index-cache.json');
}

/** The packages in the directory now. Only files that changed since the last scan are read. */
export async function scanRepository(task: Task, repository: string): Promise<Scan> {
  const cached = new Map(readRecord(cachePath(repository), cacheSchema)?.files.map(([file, ...rest]) => [file, rest]));
  const files = listFiles(repository, (path) => path === STATE_DIRECTORY || path === 'by-hash').filter(isPackageFile);
  const stamps = new Map(files.map((file) => [file, stampOf(`${repository}/${file}`)]));

  const changed = files.filter((file) => cached.get(file)?.[0] !== stamps.get(file));
  const described = await describeDebs(
    task,
    changed.map((file) => join(repository, file)),
    true,
  );
  const fresh = new Map(changed.map((file, index) => [file, file.includes('\n') ? undefined : described[index]]));

  const scan: Scan = { packages: [], damaged: [], stamps };
  for (const file of files) {
    const stanza = fresh.has(file) ? fresh.get(file) : cached.get(file)?.[1];
    if (stanza) scan.packages.push({ file, stanza });
    else scan.damaged.push(file);
  }
  return scan;
}

export function saveScan(repository: string, packages: readonly Package[], stamps: ReadonlyMap<string, string>): void {
  writeRecord(cachePath(repository), {
    version: 1,
    files: packages.map(({ file, stanza }) => [file, stamps.get(file) ?? '', stanza]),
  });
}
