import { basename, dirname, join } from 'node:path';
import { splitVersion } from '../debian/version.js';
import { linkOrCopy, sweepPartialFiles } from '../files/files.js';
import { hashFile } from '../files/hash.js';
import { canonicalFileName, field, identityOfPackage, STATE_DIRECTORY, type Package } from './packages.js';

export interface Clashes<Arrival> {
  /** For a new package, the old one of the same name, version and architecture. */
  twins: Map<Arrival, Package>;
  /** For an old package whose file name a new one needs, the same package at its new place. */
  outranked: Map<Package, Package>;
}

/** What new packages would displace. A file name has no epoch, so two versions can have the same one. */
export function findClashes<Arrival extends Package>(
  present: readonly Package[],
  added: readonly Arrival[],
): Clashes<Arrival> {
  const clashes: Clashes<Arrival> = { twins: new Map(), outranked: new Map() };
  if (added.length === 0) return clashes;
  const byIdentity = new Map(added.map((item) => [identityOfPackage(item), item]));
  const names = new Set(added.map(({ file }) => file));
  for (const old of present) {
    const twin = byIdentity.get(identityOfPackage(old));
    if (twin && (old.file === twin.file || !clashes.twins.has(twin))) clashes.twins.set(twin, old);
    else if (names.has(old.file)) {
      const { epoch } = splitVersion(field(old, 'Version'));
      clashes.outranked.set(old, { ...old, file: `epoch-${epoch}/${canonicalFileName(old)}` });
    }
  }
  return clashes;
}

/** Keeps a file that is about to be replaced or removed, out of apt's sight. Gives the copy's path. */
export async function keepCopy(repository: string, file: string): Promise<string> {
  const digest = await hashFile(join(repository, file), 'sha256');
  const path = join(repository, STATE_DIRECTORY, 'replaced', `${digest.slice(0, 12)}-${basename(file)}`);
  sweepPartialFiles(dirname(path));
  linkOrCopy(join(repository, file), path);
  return path;
}
