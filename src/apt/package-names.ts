import { createInterface } from 'node:readline';
import { relationNames } from '../debian/relations.js';
import { run } from '../system/process.js';
import type { Task } from '../system/task.js';
import type { Workspace } from '../system/workspace.js';
import { withArchiveView } from './archive-view.js';

export interface DebianNames {
  real: ReadonlySet<string>;
  /** The real names, and those that are only provided by other packages. */
  provided: ReadonlySet<string>;
}

/** The package names in the target release. */
export function debianPackageNames(task: Task, workspace: Workspace): Promise<DebianNames> {
  const request = {
    index: 'Packages',
    suite: workspace.target.suite,
    maxAge: workspace.settings.refreshAfter,
  } as const;
  return withArchiveView(task, workspace, request, async ({ options }) => {
    const fields: string[] = [];
    await run(task, ['apt-cache', ...options, 'dumpavail'], {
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
