import { asset } from '../files/assets.js';
import { run } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import type { Workspace } from '../settings/workspace.js';
import { lines } from '../text/text.js';
import { packagesIn, withContents } from './contents-view.js';

/** The name that a path has on a merged /usr. */
export function mergedPath(path: string): string {
  return path.replace(/^\/(?=(s?bin|lib(32|64|x32)?)\/)/, '/usr/');
}

/** The release's packages that have any of these paths, under either of its names. */
export async function pathOwners(
  task: Task,
  workspace: Workspace,
  paths: readonly string[],
): Promise<Map<string, string[]>> {
  const wanted = new Set(paths.map(mergedPath));
  const input = [...wanted]
    .filter((path) => !path.includes('\n'))
    .map((path) => `${path.replace(/^\/(usr\/(?=(s?bin|lib\w*)\/))?/, '')}\n`)
    .join('');
  const owners = new Map<string, string[]>();
  if (!input) return owners;
  const found = await withContents(task, workspace, (indexes, { env }) =>
    run(task, ['bash', asset('apt/path-owners.sh'), ...indexes], { env, input, stdout: 'capture' }),
  );
  for (const line of lines(found)) {
    const path = mergedPath(`/${line.replace(/\s+\S+$/, '')}`);
    if (wanted.has(path)) owners.set(path, [...(owners.get(path) ?? []), ...packagesIn(line)]);
  }
  return owners;
}
