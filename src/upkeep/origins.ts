import type { Installed } from '../apt/installed.js';
import { findSwirl, type Swirl } from '../recipe/swirl.js';
import { field, publishedPackages } from '../repository/packages.js';
import { allBuildRecords } from '../repository/records.js';
import type { Workspace } from '../settings/workspace.js';

/** The swirl that each file of the repository was built from, where that is known and still there. */
export function originsOfFiles({ tree, repository }: Workspace): Map<string, Swirl> {
  return new Map(
    [...allBuildRecords(repository).values()].flatMap(({ swirl: label, files }) => {
      const swirl = label && findSwirl(tree, label, [tree]);
      return swirl ? files.map((file) => [file, swirl] as const) : [];
    }),
  );
}

/** Any other swirls that were built into the repository, as a swirl may be anywhere. */
export function builtElsewhere(workspace: Workspace, known: readonly Swirl[]): Swirl[] {
  const others = new Map([...originsOfFiles(workspace).values()].map((swirl) => [swirl.directory, swirl]));
  for (const { directory } of known) others.delete(directory);
  return [...others.values()];
}

/** Tells our packages from Debian's of the same name. The repository may have been pruned since. */
export function cameFrom({ repository }: Workspace): (item: Installed) => boolean {
  const published = new Set(
    publishedPackages(repository).map((item) => `${field(item, 'Package')} ${field(item, 'Version')}`),
  );
  return ({ name, version }) => version.includes('+swirl') || published.has(`${name} ${version}`);
}
