import { dirname, join } from 'node:path';
import { ensureTools } from '../processes/host-tools.js';
import { run } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import type { Workspace } from '../settings/workspace.js';
import { gitEnvironment } from '../source/git.js';

/** The directories in which something differs from a git revision, uncommitted and new files included. */
export async function changedDirectories(
  task: Task,
  { tree, settings }: Workspace,
  reference: string,
): Promise<Set<string>> {
  await ensureTools(task, settings, ['git']);
  const git = (...args: string[]): Promise<string> =>
    run(task, ['git', '-C', tree, ...args], {
      env: gitEnvironment,
      stdout: 'capture',
      failure: `cannot compare ${tree} with '${reference}'`,
      hint: '--since needs a tree that is in git, and a revision that the clone has, such as origin/main.',
    });
  const commit = (await git('rev-parse', '--verify', '--end-of-options', `${reference}^{commit}`)).trim();
  const paths =
    (await git('diff', '--name-only', '--no-renames', '--relative', '-z', commit)) +
    (await git('ls-files', '--others', '--exclude-standard', '-z'));

  const directories = new Set<string>();
  for (const path of paths.split('\0').filter(Boolean)) {
    for (let parent = dirname(path); parent !== '.'; parent = dirname(parent)) directories.add(join(tree, parent));
  }
  return directories;
}
