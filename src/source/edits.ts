import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { asset } from '../files/assets.js';
import { isFile, readRecord, writeAtomically, writeRecord } from '../files/files.js';
import { hasProgram } from '../host/host.js';
import { run } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { isFileName } from '../recipe/locations.js';
import { SwirlError, UsageError } from '../text/errors.js';
import { isolatedGit, patchNames } from './patches.js';

const editingSchema = z.object({ srcdir: z.string(), swirlDirectory: z.string(), failedPatch: z.optional(z.string()) });
type Editing = z.output<typeof editingSchema>;

function git(
  task: Task,
  directory: string,
  srcdir: string,
  action: 'remember' | 'compare' | 'accept',
): Promise<string> {
  const env = { ...isolatedGit(srcdir), GIT_DIR: join(directory, 'git'), GIT_WORK_TREE: srcdir };
  return run(task, ['sh', asset('source/edits.sh'), action], {
    cwd: srcdir,
    env,
    failure: 'git cannot record the source',
  });
}

/** Remembers the source as it is now, so that later edits can be told from it. */
export async function startEditing(task: Task, directory: string, editing: Editing): Promise<void> {
  writeRecord(join(directory, 'editing.json'), editing);
  if (hasProgram('git')) await git(task, directory, editing.srcdir, 'remember');
}

/** Saves the edits made in a source shell as a patch that applies after the existing ones. Gives its path. */
export async function saveEdits(task: Task, directory: string | undefined, name: string): Promise<string> {
  const editing = directory ? readRecord(join(directory, 'editing.json'), editingSchema) : undefined;
  if (!directory || !editing) {
    throw new SwirlError('mkpatch works only in the source shell', {
      hint: 'Open one with: DEBUG_SOURCE=1 buildswirl <dir>',
    });
  }
  if (!isFile(join(directory, 'git/HEAD')))
    throw new SwirlError('mkpatch needs git', { hint: 'Install it, then open the shell again.' });
  if (!isFileName(name) || name.startsWith('.'))
    throw new UsageError(`'${name}' cannot name a patch`, { hint: 'Give a plain name, such as fix-paths.' });

  const wanted = `${name.replace(/\.patch$/, '')}.patch`;
  const existing = patchNames({ directory: editing.swirlDirectory });
  if (editing.failedPatch && wanted !== editing.failedPatch) {
    throw new SwirlError(`${editing.failedPatch} has to be mended first`, {
      hint: `Run 'buildswirl mkpatch ${editing.failedPatch}', then open the shell again.`,
    });
  }
  if (!editing.failedPatch && existing.includes(wanted)) {
    throw new SwirlError(`the swirl already has patches/${wanted}`, {
      hint: 'Choose another name; the new patch applies after it.',
    });
  }

  await git(task, directory, editing.srcdir, 'compare');
  const patch = readFileSync(join(directory, 'git/edits.patch'));
  if (patch.length === 0)
    throw new SwirlError('there are no edits to save', { hint: `Change files in ${editing.srcdir} first.` });
  const path = join(editing.swirlDirectory, 'patches', editing.failedPatch ?? nameAfter(existing, wanted));
  writeAtomically(path, patch);
  if (!editing.failedPatch) await git(task, directory, editing.srcdir, 'accept');
  return path;
}

/** Patches apply in name order, so a name that would sort too early gets a prefix. */
function nameAfter(existing: readonly string[], name: string): string {
  const last = existing.at(-1) ?? '';
  const number = /^\d+/.exec(last)?.[0];
  const next =
    number && !/^\d/.test(name) ? `${String(Number(number) + 1).padStart(number.length, '0')}-${name}` : name;
  return [next, name, `z-${name}`].find((candidate) => candidate > last) ?? `${last.replace(/\.patch$/, '')}_${name}`;
}
