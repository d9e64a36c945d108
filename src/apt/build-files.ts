import { statSync } from 'node:fs';
import { join } from 'node:path';
import { asset } from '../files/assets.js';
import { linesStartingWith } from '../files/sorted-lines.js';
import { run } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import type { Workspace } from '../settings/workspace.js';
import { withContents } from './contents-view.js';

/** What all spellings of a file's name have in common, whatever their case and suffix. */
function keyOf(name: string): string {
  return name
    .toLowerCase()
    .replace(/^[^a-z0-9]*([a-z0-9]*).*/s, '$1')
    .replace(/(config)+$/, '');
}

/** For each name, the lines of the Contents index for files that a build could mean by it. The look-up table is made once. */
export function buildFilesNamed(task: Task, workspace: Workspace, names: readonly string[]): Promise<string[][]> {
  return withContents(task, workspace, async (indexes, { directory, env, fetchedAt }) => {
    // The number goes up whenever contents.sh changes what it keeps.
    const table = join(directory, 'build-files-5');
    if ((statSync(table, { throwIfNoEntry: false })?.mtimeMs ?? 0) < fetchedAt)
      await run(task, ['bash', asset('apt/contents.sh'), table, ...indexes], { env });
    return names.map((name) => linesStartingWith(table, `${keyOf(name)} `));
  });
}
