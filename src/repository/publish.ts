import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { respelling } from '../debian/version-order.js';
import { compareVersions, splitVersion } from '../debian/version.js';
import { isDirectory, isFile, linkOrCopy, listDirectory, writeAtomically } from '../files/files.js';
import type { Task } from '../processes/task.js';
import type { Settings } from '../settings/settings.js';
import { SwirlError } from '../text/errors.js';
import { changeRepository, type Change, type Changed } from './change.js';
import { field, isPackageFile, parentName, type Package } from './packages.js';
import { allBuildRecords, readBuildRecord, writeBuildRecord, type BuildRecord } from './records.js';

export interface Delivery extends Omit<BuildRecord, 'format' | 'complete' | 'files'> {
  stem: string;
  /** Paths of the packages and the .buildinfo. */
  results: readonly string[];
}

/** Publishes one build, and gives the paths of its packages. */
export async function publishBuild(
  task: Task,
  settings: Settings,
  repository: string,
  delivery: Delivery,
): Promise<string[]> {
  const { stem, results, ...facts } = delivery;
  const notes = results.filter((path) => path.endsWith('.buildinfo'));
  const record = (added: readonly Package[], complete: boolean): void => {
    const files = [...added.map(({ file }) => file), ...notes.map((path) => basename(path))];
    writeBuildRecord(repository, stem, { format: 1, complete, files, ...facts });
  };
  // The lock on the swirl's distfiles keeps other builds of it away.
  const earlier = readBuildRecord(repository, stem)?.files ?? [];
  const changed = await changeRepository(task, settings, repository, {
    add: results.filter((path) => path.endsWith('.deb')),
    trusted: true,
    isRebuildable: ({ file }) => earlier.includes(file) || basename(file).replace('-dbgsym_', '_') === `${stem}.deb`,
    // What an earlier build of this version made and this one does not, such as a dbgsym.
    remove: (packages) => packages.filter(({ file }) => earlier.includes(file)),
    beforeCommit(added) {
      record(added, false);
      for (const path of notes) linkOrCopy(path, join(repository, basename(path)));
    },
    afterCommit: (added) => record(added, true),
  });
  warnOfLowerVersions(task, changed);
  for (const [{ file }, copy] of changed.replaced)
    if (copy)
      task.emit({
        type: 'warning',
        text: `${file} replaces another package of that version, which is kept as ${copy}`,
      });
  for (const path of changed.damaged)
    task.emit({ type: 'warning', text: `${path} is not a whole package and is left out of the index` });
  return changed.added.map(({ file }) => join(repository, file));
}

/** The packages that the paths stand for: each is a file, or a directory of them. */
export function packageFiles(paths: readonly string[]): string[] {
  return paths.flatMap((path) => {
    if (isDirectory(path)) return listDirectory(path).flatMap((name) => (isPackageFile(name) ? join(path, name) : []));
    if (isFile(path)) return path;
    throw new SwirlError(`there is no file ${path}`, { hint: 'Name .deb files, or directories that hold some.' });
  });
}

/** Adds package files, and the packages of other repositories along with what those remember of their builds. */
export async function addPackages(
  task: Task,
  settings: Settings,
  repository: string,
  paths: readonly string[],
  isRebuildable?: Change['isRebuildable'],
): Promise<Changed> {
  const changed = await changeRepository(task, settings, repository, {
    add: packageFiles(paths),
    isRebuildable,
    afterCommit() {
      for (const origin of paths.filter(isDirectory)) {
        for (const [stem, record] of allBuildRecords(origin)) {
          const notes = record.files.filter((file) => file.endsWith('.buildinfo') && isFile(join(origin, file)));
          for (const file of notes) writeAtomically(join(repository, file), readFileSync(join(origin, file)));
          // Another repository must not choose which buildfiles run here.
          writeBuildRecord(repository, stem, { ...record, swirl: undefined });
        }
      }
    },
  });
  warnOfLowerVersions(task, changed);
  return changed;
}

function warnOfLowerVersions(task: Task, { packages, added }: Changed): void {
  const newestOf = new Map(packages.toReversed().map((item) => [field(item, 'Package'), item]));
  for (const item of added) {
    const [name, version] = [field(item, 'Package'), field(item, 'Version')];
    const newest = newestOf.get(name);
    if (
      name !== parentName(item) ||
      !newest ||
      added.includes(newest) ||
      compareVersions(version, field(newest, 'Version')) >= 0
    )
      continue;
    const better = respelling(splitVersion(version).upstream.replace(/\+swirl.*/, ''));
    const remedy =
      better?.belongs === 'after'
        ? `Add respell to OPTIONS, which makes it ${better.version}.`
        : "If upstream's numbering went back, raise EPOCH.";
    const text = `${name} ${version} is lower than ${field(newest, 'Version')} in the repository, so apt will not upgrade to it. ${remedy}`;
    task.emit({ type: 'warning', text });
  }
}
