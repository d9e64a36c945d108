import type { Readable } from 'node:stream';
import { isElf } from '../kinds/prebuilt/elf.js';
import { ensureTools } from '../processes/host-tools.js';
import { attempt, toolFailure } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { tooLarge, type Settings } from '../settings/settings.js';
import { SwirlError } from '../text/errors.js';
import { ARCHIVE_SUFFIX } from './file-names.js';

/** The file is not whole, so keeping it would only repeat the failure. */
export class DamagedArchive extends SwirlError {}

const SINGLE_COMPRESSED = /(?<!\.tar)\.(gz|bz2|xz|zst|lz|lzma)$/i;
const BLOCK = 4096;

/** Reads a download through without writing anything, to learn what it is and to refuse a bomb. */
export async function inspectArchive(
  task: Task,
  settings: Settings,
  path: string,
  name: string,
): Promise<'archive' | 'compressed' | 'plain'> {
  await ensureTools(task, settings, ['libarchive-tools']);
  let holdsFiles = false;
  const listing = await attempt({ ...task, emit: () => {} }, ['bsdtar', '-tvvf', path, '--numeric-owner'], {
    async stdout(stream) {
      holdsFiles = await addUpSizes(stream, name, settings.maxExtractedSize);
    },
  });
  const isArchive = holdsFiles && !listing.tail.includes('mtree specification');
  if (isArchive && listing.status === 0) return 'archive';
  if (!isArchive && SINGLE_COMPRESSED.test(name)) return 'compressed';
  if ((!isArchive || isElf(path)) && !ARCHIVE_SUFFIX.test(name)) return 'plain';
  const { message, details } = toolFailure(`${name} is damaged, or is not the archive that its name says`, listing);
  throw new DamagedArchive(message, {
    details,
    hint: 'Check that SOURCE leads to the file itself, then run the command again.',
  });
}

/** Gives whether this is an archive with files in it. bsdtar prints an entry's size before reading its data, so a bomb is seen at once. */
async function addUpSizes(listing: Readable, name: string, limit: number): Promise<boolean> {
  const sizeIn = (line: string): number => BLOCK + Number(/^\S+\s+\d+\s+\S+\s+\S+\s+(\d+)\s/.exec(line)?.[1] ?? 0);
  let total = 0;
  let last = '';
  let unfinished = '';
  for await (const text of listing.setEncoding('utf8')) {
    const entries = (unfinished + text).split('\n');
    unfinished = entries.pop() ?? '';
    last = entries.at(-1) ?? last;
    for (const entry of entries) total += sizeIn(entry);
    if (total + sizeIn(unfinished) > limit + 2 * BLOCK) throw tooLarge(name, limit);
  }
  // bsdtar takes much plain text for an mtree listing, and would then copy the files that it names from this machine.
  return (
    !last.includes('Archive Format: mtree') &&
    total + unfinished.length > (last.startsWith('Archive Format') ? BLOCK : 0)
  );
}
