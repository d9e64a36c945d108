import { basename, join } from 'node:path';
import { builtWith } from '../debian/buildinfo.js';
import { relationNames } from '../debian/relations.js';
import { stampOf } from '../files/files.js';
import { latestBuild } from '../pipeline/built.js';
import type { Task } from '../processes/task.js';
import type { Recipe } from '../recipe/recipe.js';
import { field, publishedPackages, sortPackages, type Package } from '../repository/packages.js';
import type { BuildRecord } from '../repository/records.js';
import type { Workspace } from '../settings/workspace.js';
import { Catalogue, releaseCatalogue, type Freshness } from './catalogue.js';
import { outdatedRelations } from './relations.js';
import { lostSonames } from './sonames.js';

/** Why a swirl's packages need building again, a sentence each; nothing if they do not, or are not built. */
export async function rebuildCauses(
  task: Task,
  workspace: Workspace,
  recipe: Recipe,
  freshness: Freshness,
): Promise<string[]> {
  const record = latestBuild(workspace, recipe)?.record;
  if (!record) return [];
  const own = packagesOf(workspace, record);
  const siblings = own.map((item) => field(item, 'Package'));
  // What the swirl spells out itself would be the same after a rebuild.
  const relations = own
    .flatMap((item) => ['Pre-Depends', 'Depends'].flatMap((name) => field(item, name).split(', ')))
    .filter((relation) => relation && !recipe.RUN_DEPENDS.includes(relation))
    .filter((relation) => !siblings.includes(relationNames(relation)[0] ?? ''));
  const release = relations.length > 0 && (await releaseCatalogue(task, workspace, freshness));
  const now = release && withRepository(workspace, release);
  const causes = [
    ...(now ? outdatedRelations(relations, toolsOf(workspace, record), now) : []),
    ...(await changedLibraries(task, workspace, record)),
  ];
  // A rebuild that did not settle one is not made twice.
  return [...new Set(causes)].filter((cause) => !record.rebuiltFor?.includes(cause));
}

/** The swirls' packages that have changed a soname under the same name, which no relation shows. */
async function changedLibraries(task: Task, workspace: Workspace, record: BuildRecord): Promise<string[]> {
  const { newest } = indexOf(workspace);
  const own = packagesOf(workspace, record);
  const found = [];
  for (const [library, version] of toolsOf(workspace, record)) {
    const item = newest.get(library);
    if (!item || own.includes(item) || field(item, 'Version') === version) continue;
    for (const [old, successor] of await lostSonames(task, workspace, own, item))
      found.push(`${library} has ${successor} in place of ${old}`);
  }
  return found;
}

function toolsOf({ repository }: Workspace, { files }: BuildRecord): Map<string, string> {
  const name = files.find((file) => file.endsWith('.buildinfo'));
  return name ? builtWith(join(repository, name)) : new Map();
}

function packagesOf(workspace: Workspace, { files }: BuildRecord): Package[] {
  return files.flatMap((file) => (file.includes('-dbgsym_') ? [] : (indexOf(workspace).byFile.get(file) ?? [])));
}

function withRepository(workspace: Workspace, release: Catalogue): Catalogue {
  const current = indexOf(workspace);
  if (current.catalogue?.below !== release)
    current.catalogue = new Catalogue(
      [...current.newest.values()].map(({ stanza }) => stanza),
      release,
    );
  return current.catalogue;
}

let index:
  { stamp: string; byFile: Map<string, Package>; newest: Map<string, Package>; catalogue?: Catalogue } | undefined;

/** Kept while it holds, as a whole tree asks once for each swirl. */
function indexOf({ repository }: Workspace): NonNullable<typeof index> {
  const stamp = stampOf(join(repository, 'Packages'));
  if (index?.stamp === stamp) return index;
  const oldestFirst = sortPackages(publishedPackages(repository)).reverse();
  const by = (key: (item: Package) => string): Map<string, Package> =>
    new Map(oldestFirst.map((item) => [key(item), item]));
  return (index = { stamp, byFile: by(({ file }) => basename(file)), newest: by((item) => field(item, 'Package')) });
}
