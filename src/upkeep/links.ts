import type { Action } from '../apt/host-changes.js';
import { relationNames } from '../debian/relations.js';
import type { Task } from '../processes/task.js';
import { lostSonames } from '../rebuilds/sonames.js';
import { field, type Package } from '../repository/packages.js';
import { nameOf, versionOf } from './selection.js';
import type { Stock } from './stock.js';

/** A program that would no longer load after these actions. A library that keeps its package's name hides that from apt. */
export async function brokenLink(
  task: Task,
  stock: Stock,
  actions: readonly Action[],
): Promise<{ user: string; cause: string } | undefined> {
  const changed = new Map(actions.map(({ name, to }) => [name, to]));
  const versionAfter = (name: string): string | undefined =>
    changed.has(name) ? changed.get(name) : stock.host.installed.get(name)?.version;
  const after = stock.published.filter((item) => versionOf(item) === versionAfter(nameOf(item)));
  const needsOf = (item: Package): Package[] => {
    const names = relationNames([field(item, 'Depends'), field(item, 'Pre-Depends')]);
    return after.filter((other) => names.includes(nameOf(other)));
  };
  for (const user of after) {
    const libraries = needsOf(user);
    for (const library of libraries.filter((item) => changed.has(nameOf(item)) || changed.has(nameOf(user)))) {
      const [[old, successor] = []] = await lostSonames(task, stock.workspace, [user], library, libraries);
      if (old) return { user: nameOf(user), cause: `${nameOf(library)} has ${successor} in place of ${old}` };
    }
  }
  return undefined;
}
