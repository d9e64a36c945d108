import { basename, join, resolve } from 'node:path';
import * as z from 'zod/mini';
import { mergedPath, pathOwners } from '../apt/path-owners.js';
import { listPayload } from '../debian/payload.js';
import { relationNames } from '../debian/relations.js';
import { readRecord, writeRecord } from '../files/files.js';
import { distributionOf } from '../host/distribution.js';
import { mapConcurrently } from '../processes/concurrency.js';
import type { Task } from '../processes/task.js';
import type { Recipe } from '../recipe/recipe.js';
import { field, publishedPackages, sortPackages, type Package } from '../repository/packages.js';
import { allBuildRecords } from '../repository/records.js';
import type { Workspace } from '../settings/workspace.js';
import { errorMessage } from '../text/errors.js';
import type { CheckFinding } from '../text/finding.js';

const MOST_RIVALS = 10;

const nameOf = (item: Package): string => field(item, 'Package');
const named = (item: Package, ...fields: string[]): string[] => relationNames(fields.map((name) => field(item, name)));

/** The paths of a swirl's packages that Debian or another swirl has too. dpkg would refuse whichever comes second. */
export async function fileConflicts(
  task: Task,
  workspace: Workspace,
  recipe: Recipe,
  own: readonly Package[],
): Promise<CheckFinding[]> {
  if (recipe.SKIP_CHECKS.includes('file-conflict')) return [];
  const published = sortPackages(publishedPackages(workspace.repository));
  const built = new Set([...allBuildRecords(workspace.repository).values()].flatMap(({ files }) => files));
  const newest = [...new Map(published.toReversed().map((item) => [nameOf(item), item])).values()];
  const others = newest.filter(
    (item) => built.has(item.file) && !nameOf(item).endsWith('-dbgsym') && !own.map(nameOf).includes(nameOf(item)),
  );
  const local = [...own, ...others];
  const localNames = new Set(local.map(nameOf));
  const lists = await mapConcurrently(local, 4, (item) => pathsOf(task, workspace, item));
  const inDebian = await pathOwners(task, workspace, lists.slice(0, own.length).flat()).catch((error: unknown) => {
    task.signal.throwIfAborted();
    task.emit({ type: 'warning', text: `paths are not checked against the release's: ${errorMessage(error)}` });
    return new Map<string, string[]>();
  });

  return own.flatMap((item, index) => {
    const paths = new Set(lists[index]);
    const rivals = new Map<string, string[]>();
    const note = (rival: string, path: string): unknown => rivals.get(rival)?.push(path) ?? rivals.set(rival, [path]);
    // A package of that name here takes the place of the release's.
    for (const path of paths)
      for (const rival of inDebian.get(path) ?? []) if (!localNames.has(rival)) note(rival, path);
    for (const [place, other] of local.entries()) {
      if (other === item || isSettled(item, other) || isSettled(other, item)) continue;
      for (const path of lists[place] ?? []) if (paths.has(path)) note(nameOf(other), path);
    }
    return [...rivals]
      .filter(([rival]) => !named(item, 'Conflicts', 'Replaces', 'Breaks').includes(rival))
      .slice(0, MOST_RIVALS)
      .map(([rival, shared]): CheckFinding => {
        const whose = localNames.has(rival) ? 'the repository' : distributionOf(workspace.target.suite).name;
        const more = shared.length > 1 ? ` and ${shared.length - 1} more` : '';
        return {
          check: 'file-conflict',
          severity: 'warning',
          message: `${whose}'s ${rival} has ${shared[0]}${more} too, so dpkg will refuse ${nameOf(item)} beside it`,
          ...(own.length === 1 || nameOf(item) === recipe.PKGNAME
            ? { edit: { variable: 'CONFLICTS', add: rival } }
            : { remedy: `Add ${rival} to its Conflicts in debian/control.` }),
        };
      });
  });
}

/** What the repository's index says of these files. */
export function asPublished({ repository }: Workspace, debs: readonly string[]): Package[] {
  return publishedPackages(repository).filter(({ file }) => debs.some((deb) => basename(deb) === file));
}

function isSettled(item: Package, other: Package): boolean {
  const names = named(other, 'Package', 'Provides');
  return named(item, 'Conflicts', 'Replaces', 'Breaks').some((name) => names.includes(name));
}

/** Remembered by the package's hash, as opening each package of a tree for each swirl would take minutes. */
async function pathsOf(task: Task, { cache, repository }: Workspace, item: Package): Promise<string[]> {
  const record = join(cache, 'archive', 'file-lists', basename(field(item, 'SHA256')));
  const known = readRecord(record, z.array(z.string()));
  if (known) return known;
  const paths = (await listPayload(task, resolve(repository, item.file))).map(mergedPath);
  writeRecord(record, paths);
  return paths;
}
