import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { Parser, type ReadEntry } from 'tar';
import { readStart } from '../files/files.js';
import { run } from '../processes/process.js';
import type { Task } from '../processes/task.js';

export interface PayloadEntry {
  path: string;
  type: string;
  mode: number | undefined;
  owner: string;
  modified: number | undefined;
  /** A file's SHA-256, or a link's target. */
  content: string;
}

/** What a package installs (`fsys`), or its control files (`ctrl`). */
export async function readPayload(task: Task, deb: string, part: 'fsys' | 'ctrl'): Promise<PayloadEntry[]> {
  const entries: PayloadEntry[] = [];
  const onReadEntry = (entry: ReadEntry): void => {
    const hash = createHash('sha256');
    entry.on('data', (chunk) => hash.update(chunk));
    entry.on('end', () =>
      entries.push({
        path: entry.path.replace(/^\./, ''),
        type: entry.type,
        mode: entry.mode,
        owner: `${entry.uid}:${entry.gid}`,
        modified: entry.mtime?.getTime(),
        content: entry.linkpath || hash.digest('hex'),
      }),
    );
  };
  await eachEntry(task, deb, part, onReadEntry);
  return entries;
}

/** The paths that a package installs, less directories. */
export async function listPayload(task: Task, deb: string): Promise<string[]> {
  const paths: string[] = [];
  await eachEntry(task, deb, 'fsys', (entry) => {
    if (entry.type !== 'Directory') paths.push(entry.path.replace(/^\./, ''));
    entry.resume();
  });
  return paths;
}

const LONGEST_SCRIPT = 2 << 20;

/** The text of those of a package's files that are `wanted`, and of a size that a script may have. */
export async function readTexts(
  task: Task,
  deb: string,
  wanted: (path: string) => boolean,
): Promise<Map<string, string>> {
  const texts = new Map<string, string>();
  await eachEntry(task, deb, 'fsys', (entry) => {
    const path = entry.path.replace(/^\./, '');
    if (entry.type === 'File' && entry.size <= LONGEST_SCRIPT && wanted(path))
      entry.on('data', (chunk) => texts.set(path, (texts.get(path) ?? '') + chunk.toString('latin1')));
    entry.resume();
  });
  return texts;
}

async function eachEntry(
  task: Task,
  deb: string,
  part: string,
  onReadEntry: (entry: ReadEntry) => void,
): Promise<void> {
  await run(task, ['dpkg-deb', `--${part}-tarfile`, deb], {
    failure: `${deb} is not a readable package`,
    async stdout(stream) {
      await once(stream.pipe(new Parser({ onReadEntry })), 'end');
    },
  });
}

/** By the name of the package's second member, which dpkg-deb compresses like the third. */
export function compressionOf(deb: string): 'xz' | 'zstd' | undefined {
  const suffix = /control\.tar\.(\w+)/.exec(readStart(deb, 200).toString('latin1'))?.[1];
  return suffix === 'zst' ? 'zstd' : suffix === 'xz' ? 'xz' : undefined;
}
