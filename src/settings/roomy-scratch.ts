import { dirname, join } from 'node:path';
import { isAccessible, isDirectory } from '../files/files.js';
import { allowsPrograms, roomIn } from '../files/mounts.js';
import { scratchParent, tidyScratch, withScratch } from '../processes/scratch.js';
import { explain, FULL_DISK_HINT, saysDiskIsFull, SwirlError } from '../text/errors.js';
import type { Workspace } from './workspace.js';

/** Where sources are unpacked: TMPDIR, else a disk with room. /tmp is often a small tmpfs, or mounted noexec. */
export async function roomyPlace({ cache, settings }: Workspace): Promise<string> {
  const { TMPDIR } = process.env;
  if (TMPDIR && (!isDirectory(TMPDIR) || allowsPrograms(TMPDIR))) return TMPDIR;

  const places = ['/tmp', '/var/tmp', cache].filter((path) => isAccessible(path, 'write'));
  for (const path of places) if (isDirectory(scratchParent(path))) await tidyScratch(path).catch(() => {});
  // A source is there twice: unpacked, and as a source package.
  const enough = 2 * settings.maxExtractedSize;
  const [best] = places
    .map((path) => ({ path, ...roomIn(path), noexec: !allowsPrograms(path) }))
    .sort(
      (a, b) =>
        Number(a.noexec) - Number(b.noexec) ||
        Number(a.inMemory) - Number(b.inMemory) ||
        Math.min(b.free, enough) - Math.min(a.free, enough),
    );
  return best?.path ?? cache;
}

/** A scratch directory for something as large as a source. */
export async function withRoomyScratch<T>(workspace: Workspace, work: (directory: string) => Promise<T>): Promise<T> {
  return withScratch(
    (scratch) => work(scratch).catch((error: unknown) => Promise.reject(nameFullDisk(error, workspace, scratch))),
    await roomyPlace(workspace),
  );
}

/** If a disk has filled, says which one and how to use another. Call it while `scratch` still holds its files. */
export function nameFullDisk(cause: unknown, { tree, cache, repository }: Workspace, scratch: string): unknown {
  const error = explain(cause);
  if (error.hint !== FULL_DISK_HINT && !error.details.some(saysDiskIsFull)) return cause;
  const clean = (what: string): string => `'buildswirl clean ${what}' helps`;
  const remedies = [
    [
      dirname(dirname(scratch)),
      'sources are unpacked there. Set TMPDIR to a place with room for the source twice over',
    ],
    [cache, `${clean('all')}, and SWIRLBUILD_CACHE moves the cache`],
    [join(tree, 'distfiles'), clean('distfiles')],
    [join(tree, 'logs'), clean('logs')],
    [repository, "'buildswirl repo prune' helps"],
  ] as const;
  const known = remedies.filter(([path]) => isDirectory(path));
  const least = Math.min(...known.map(([path]) => roomIn(path).free));
  // Several of them may be on the one disk.
  const full = known.filter(([path]) => roomIn(path).free <= least + 4096);
  const hint = full.map(([path, remedy]) => `Free some disk space in ${path}: ${remedy}.`).join('\n');
  return new SwirlError(error.message, { details: error.details, hint, cause });
}
