import { chmodSync, copyFileSync, createWriteStream, lstatSync, mkdirSync, realpathSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { isDirectory, isInside, listDirectory } from '../files/files.js';
import { isElf } from '../kinds/prebuilt/elf.js';
import { run } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { tooLarge, type Settings } from '../settings/settings.js';
import { SwirlError } from '../text/errors.js';
import { inspectArchive } from './archive.js';
import { warnOfLfsPointers } from './lfs.js';
import { restoreLostModes, startsLikeProgram } from './lost-modes.js';

export interface Extraction {
  archive: string;
  name: string;
  /** An empty directory. Its parent is ours to work in. */
  tmpdir: string;
  /** The directory that the source is to end up in, unless `override` names one that the archive holds. */
  expected: string;
  override: string | undefined;
  /** A program is not to be taken for the archive that may be appended to it. */
  programsWhole: boolean;
}

export interface Extracted {
  srcdir: string;
  /** When upstream last changed a file, in seconds, if the download says. */
  newestTime: number | undefined;
}

// Archives by format, but programs by purpose.
const SHIPPED_WHOLE = /\.(jar|war|pyz|phar|appimage|apk|xpi|epub)$/i;

export async function extract(task: Task, settings: Settings, extraction: Extraction): Promise<Extracted> {
  const { archive, name, tmpdir, override } = extraction;
  const unpacked = join(dirname(tmpdir), 'unpacked');
  mkdirSync(unpacked);
  const isWhole = SHIPPED_WHOLE.test(name) || (extraction.programsWhole && isElf(archive));
  const kind = isWhole && !override ? 'plain' : await inspectArchive(task, settings, archive, name);
  if (kind === 'archive') {
    const newestTime = await unpackArchive(task, extraction, unpacked);
    const srcdir = arrange(extraction, unpacked);
    await warnOfLfsPointers(task, srcdir);
    return { srcdir, newestTime };
  }

  const file = join(unpacked, kind === 'plain' ? name : name.replace(/\.\w+$/, ''));
  if (kind === 'plain') copyFileSync(archive, file);
  else await decompress(task, extraction, file, settings.maxExtractedSize);
  chmodSync(file, startsLikeProgram(file) ? 0o755 : 0o644);
  return { srcdir: arrange(extraction, unpacked), newestTime: undefined };
}

async function unpackArchive(
  task: Task,
  { archive, name }: Extraction,
  directory: string,
): Promise<number | undefined> {
  // Without -P, bsdtar refuses ".." and paths that lead through a link.
  const plainFiles = ['--no-same-owner', '--no-same-permissions', '--no-xattrs', '--no-acls', '--no-fflags'];
  await run(task, ['bsdtar', '-xf', archive, '-C', directory, ...plainFiles], {
    failure: `cannot extract ${name}`,
    hint: 'An archive may hold only relative paths that stay inside it. A download hook can unpack it another way.',
  });
  await run(task, ['chmod', '-R', 'u+rwX', directory]);
  restoreLostModes(archive, directory);
  const devices = ['(', '-type', 'b', '-o', '-type', 'c', '-o', '-type', 'p', ')', '-delete'];
  // A file from the future, or one that the archive gave no time, would tie the result to the clock.
  const past = ['-type', 'f', '-mmin', '+0.05', '-printf', '%Ts\\n'];
  const times = await run(task, ['find', directory, ...devices, '-o', ...past], { stdout: 'capture' });
  return times.split('\n').reduce((newest, time) => Math.max(newest, Number(time)), 0) || undefined;
}

async function decompress(task: Task, { archive, name }: Extraction, file: string, limit: number): Promise<void> {
  async function* limited(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let size = 0;
    for await (const chunk of chunks) {
      if ((size += chunk.length) > limit) throw tooLarge(name, limit);
      yield chunk;
    }
  }
  await run(task, ['bsdcat', archive], {
    stdout: (stream) => pipeline(stream, limited, createWriteStream(file)),
    failure: `cannot decompress ${name}`,
  });
}

/** Moves what was unpacked into `$tmpdir`, and gives the source directory. */
function arrange({ name, tmpdir, expected, override }: Extraction, unpacked: string): string {
  const isRealDirectory = (path: string): boolean => isDirectory(path) && isInside(unpacked, realpathSync(path));
  const entries = listDirectory(unpacked);
  const wanted = override ?? expected;
  if (join(unpacked, wanted, '.') !== unpacked && isRealDirectory(join(unpacked, wanted))) {
    renameSync(unpacked, tmpdir);
    return realpathSync(join(tmpdir, wanted));
  }
  if (override && join(unpacked, override, '.') !== unpacked) {
    const shown = entries.slice(0, 12).map((entry) => (isDirectory(join(unpacked, entry)) ? `${entry}/` : entry));
    throw new SwirlError(`OVERRIDE_SRCDIR is '${override}', but ${name} has no such directory`, {
      details: [`It holds: ${shown.join(', ')}${entries.length > shown.length ? ', …' : ''}`],
      hint: 'Correct OVERRIDE_SRCDIR, or remove it: a single top directory is found by itself.',
    });
  }

  const [top, ...others] = entries.filter((entry) => !/^(__MACOSX|\._.*|\.DS_Store|pax_global_header)$/.test(entry));
  const hasOneTop =
    !override && top !== undefined && others.length === 0 && lstatSync(join(unpacked, top)).isDirectory();
  renameSync(hasOneTop ? join(unpacked, top) : unpacked, join(tmpdir, expected));
  return join(tmpdir, expected);
}
