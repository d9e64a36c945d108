import { rmSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { isFile, linkOrCopy, listDirectory, readRecord, removeTree, writeRecord } from '../files/files.js';
import { hashFile, keyOf } from '../files/hash.js';
import { withLock } from '../processes/lock.js';
import type { Task } from '../processes/task.js';
import type { Swirl } from '../recipe/swirl.js';
import type { Workspace } from '../settings/workspace.js';
import { withoutCredentials } from '../text/credentials.js';
import { explain, FULL_DISK_HINT, SwirlError } from '../text/errors.js';
import { mismatchError } from './checksums.js';
import type { Distfile } from './file-names.js';
import { transport } from './transport.js';

export interface Wanted {
  swirl: Swirl;
  version: string;
  distdir: string;
  file: Distfile;
  /** Where to look, in order. */
  places: readonly string[];
  digest: string | undefined;
  /** Refuses a file that no digest vouches for, by throwing. */
  inspect?: (path: string) => Promise<void>;
}

const originSchema = z.object({ url: z.string() });

/** Makes sure that `$distdir` has the file. Gives the place that served it, or `undefined` if it was there. */
export async function fetchDistfile(task: Task, workspace: Workspace, wanted: Wanted): Promise<string | undefined> {
  const { file, distdir, digest } = wanted;
  const path = join(distdir, file.name);
  const originFile = join(workspace.cache, 'origins', keyOf(path));
  if (!isFile(path) && file.oldName && isFile(join(distdir, file.oldName)))
    linkOrCopy(join(distdir, file.oldName), path);

  // With no checksum to go by, a file that came from another URL is another file.
  const origin = readRecord(originFile, originSchema)?.url;
  if (isFile(path) && (digest || origin === undefined || origin === keyOf(file.url))) {
    await accept(task, wanted, path).catch((error: unknown) => {
      if (!task.signal.aborted) removeDistfile(distdir, file);
      throw error;
    });
    return undefined;
  }

  const failures: { place: string; error: SwirlError }[] = [];
  for (const place of wanted.places) {
    try {
      await fetchFrom(task, workspace, wanted, place);
      writeRecord(originFile, { url: keyOf(file.url) });
      return withoutCredentials(place);
    } catch (cause) {
      task.signal.throwIfAborted();
      const error = explain(cause);
      if (error.hint === FULL_DISK_HINT) throw error;
      failures.push({ place: withoutCredentials(place), error });
      if (place !== wanted.places.at(-1))
        task.emit({ type: 'warning', text: `${withoutCredentials(place)}: ${error.message}` });
    }
  }
  throw summarise(file.name, failures);
}

export function removeDistfile(distdir: string, { name, oldName }: Distfile): void {
  for (const entry of [name, oldName ?? name]) rmSync(join(distdir, entry), { force: true });
}

/** Unfinished downloads stay in the cache, where the next run can continue them and no build can see them. */
function fetchFrom(task: Task, workspace: Workspace, wanted: Wanted, place: string): Promise<void> {
  const { file, distdir, digest, version } = wanted;
  const directory = join(workspace.cache, 'downloads', keyOf(place));
  return withLock(task, directory, `another download of ${file.name}`, async () => {
    const destination = join(directory, 'data');
    task.emit({ type: 'log', text: `fetching ${withoutCredentials(place)}\n` });
    try {
      await transport(task, workspace, {
        url: place,
        name: file.naturalName,
        destination,
        version,
        hasChecksum: digest !== undefined,
      });
      await accept(task, wanted, destination);
      linkOrCopy(destination, join(distdir, file.name));
    } finally {
      if (!listDirectory(directory).includes('data.resume')) removeTree(directory);
    }
  });
}

async function accept(task: Task, { swirl, file, digest, inspect }: Wanted, path: string): Promise<void> {
  if (digest === undefined) return inspect?.(path);
  const actual = await hashFile(path, 'sha512', task.signal);
  if (actual !== digest) throw mismatchError(swirl, file.name, digest, actual);
}

function summarise(name: string, failures: readonly { place: string; error: SwirlError }[]): SwirlError {
  const hint =
    failures.findLast(({ error }) => error.hint)?.error.hint ??
    'Check the URL and the network. MIRRORS can name other places.';
  const [only] = failures;
  if (only && failures.length === 1) {
    return new SwirlError(`cannot download ${only.place}: ${only.error.message}`, {
      details: only.error.details,
      hint,
    });
  }
  const details = failures.flatMap(({ place, error }) => [
    `${place}: ${error.message}`,
    ...error.details.map((line) => `  ${line}`),
  ]);
  return new SwirlError(`cannot download ${name} from any of ${failures.length} places`, { details, hint });
}
