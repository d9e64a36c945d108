import { createInterface } from 'node:readline';
import { relationNames } from '../debian/relations.js';
import { run } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import type { Workspace } from '../settings/workspace.js';
import { withArchiveView, type ArchiveView } from './archive-view.js';

export interface DebianNames {
  real: ReadonlySet<string>;
  /** The real names, and those that are only provided by other packages. */
  provided: ReadonlySet<string>;
}

export function withPackagesView<T>(
  task: Task,
  workspace: Workspace,
  use: (view: ArchiveView) => Promise<T>,
): Promise<T> {
  const maxAge = workspace.settings.refresh ? 0 : workspace.settings.refreshAfter;
  return withArchiveView(task, workspace, { index: 'Packages', suite: workspace.target.suite, maxAge }, use);
}

/** The package names in the target release. */
export function debianPackageNames(task: Task, workspace: Workspace): Promise<DebianNames> {
  return withPackagesView(task, workspace, async ({ env }) => {
    const fields: string[] = [];
    await run(task, ['apt-cache', 'dumpavail'], {
      env,
      async stdout(stream) {
        for await (const line of createInterface(stream)) if (/^(Package|Provides): /.test(line)) fields.push(line);
      },
    });
    const names = (field: string): string[] =>
      relationNames(fields.filter((line) => line.startsWith(field)).map((line) => line.slice(field.length)));
    const real = names('Package: ');
    return { real: new Set(real), provided: new Set([...real, ...names('Provides: ')]) };
  });
}
