import { join } from 'node:path';
import { listDirectory } from '../files/files.js';
import { releaseName } from '../host/distribution.js';
import type { Task } from '../processes/task.js';
import type { Workspace } from '../settings/workspace.js';
import { SwirlError } from '../text/errors.js';
import { withArchiveView, type ArchiveView } from './archive-view.js';

const A_MONTH = 30 * 86_400;

/** Runs `use` with the paths of the release's compressed Contents indexes, which are fetched on first use. */
export function withContents<T>(
  task: Task,
  workspace: Workspace,
  use: (indexes: string[], view: ArchiveView) => Promise<T>,
): Promise<T> {
  const request = { index: 'Contents-deb', suite: workspace.target.suite, maxAge: A_MONTH } as const;
  return withArchiveView(task, workspace, request, (view) => {
    const lists = join(view.directory, 'lists');
    const indexes = listDirectory(lists).filter((name) => name.includes('_Contents-'));
    if (indexes.length === 0) throw new SwirlError(`the mirror of ${releaseName(request.suite)} has no Contents index`);
    return use(
      indexes.map((name) => join(lists, name)),
      view,
    );
  });
}

/** The package names at the end of a line of such an index: `utils/tree,admin/other`. */
export function packagesIn(line: string): string[] {
  return line
    .replace(/.*\s/, '')
    .split(',')
    .map((place) => place.replace(/.*\//, ''));
}
