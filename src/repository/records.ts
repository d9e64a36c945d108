import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import * as z from 'zod/mini';
import { splitVersion } from '../debian/version.js';
import { isFile, listDirectory, readRecord, stampOf, writeRecord } from '../files/files.js';
import { checkFindingSchema } from '../text/finding.js';
import { field, publishedPackages, STATE_DIRECTORY } from './packages.js';

const recordSchema = z.object({
  format: z.literal(1),
  /** False from just before the packages go in until the index lists them. */
  complete: z.boolean(),
  files: z.array(z.string().check(z.regex(/^[^/]+$/))),
  fingerprint: z.string(),
  stamp: z.optional(z.string()),
  seconds: z.number(),
  findings: z.optional(z.array(checkFindingSchema)),
  /** The label of the swirl that it was built from. */
  swirl: z.optional(z.string()),
  rebuiltFor: z.optional(z.array(z.string())),
});

/** What the repository remembers of one build. Packages that came another way have none. */
export type BuildRecord = z.output<typeof recordSchema>;

export interface BuildIdentity {
  name: string;
  localVersion: string;
  epoch: number;
  arch: string;
}

export function buildStem({ name, localVersion, arch }: BuildIdentity): string {
  return `${name}_${localVersion}_${arch}`;
}

function recordsDirectory(repository: string): string {
  return join(repository, STATE_DIRECTORY, 'builds');
}

export function readBuildRecord(repository: string, stem: string): BuildRecord | undefined {
  return readRecord(join(recordsDirectory(repository), `${stem}.json`), recordSchema);
}

export function writeBuildRecord(repository: string, stem: string, record: BuildRecord): void {
  writeRecord(join(recordsDirectory(repository), `${stem}.json`), record);
  const [, start, number, end] = /^(.*)\+rebuild(\d+)(_[^_]+)$/.exec(stem) ?? [];
  if (start && Number(number) > rebuildCount(repository, start + end))
    writeRecord(join(recordsDirectory(repository), `${start}${end}.rebuilds`), Number(number));
}

/** The highest number that a rebuild of this build has had. It outlives the packages, as a client may still have one. */
export function rebuildCount(repository: string, stem: string): number {
  return readRecord(join(recordsDirectory(repository), `${stem}.rebuilds`), z.number()) ?? 0;
}

export function allBuildRecords(repository: string): Map<string, BuildRecord> {
  const stems = listDirectory(recordsDirectory(repository)).flatMap((name) => /^([^.].*)\.json$/.exec(name)?.[1] ?? []);
  return new Map(
    stems.flatMap((stem) =>
      [readBuildRecord(repository, stem)].flatMap((record) => (record ? [[stem, record] as const] : [])),
    ),
  );
}

/** Forgets the builds whose packages are all gone, and deletes their .buildinfo. */
export function dropOrphanRecords(repository: string): void {
  for (const [stem, { files }] of allBuildRecords(repository)) {
    if (files.some((file) => file.endsWith('.deb') && isFile(join(repository, file)))) continue;
    for (const file of files.filter((name) => name.endsWith('.buildinfo')))
      rmSync(join(repository, file), { force: true });
    rmSync(join(recordsDirectory(repository), `${stem}.json`), { force: true });
  }
}

export interface Built {
  /** Paths of its packages, without dbgsym. */
  packages: string[];
  record: BuildRecord | undefined;
}

/** The packages of this version, if the repository has them. */
export function findBuilt(repository: string, identity: BuildIdentity): Built | undefined {
  const record = readBuildRecord(repository, buildStem(identity));
  if (record && !record.complete) return undefined;
  const recorded = record?.files.filter((file) => file.endsWith('.deb') && !file.includes('-dbgsym_')) ?? [];
  const candidates =
    recorded.length > 0
      ? [recorded]
      : [identity.arch, 'all'].map((arch) => [`${buildStem({ ...identity, arch })}.deb`]);
  const packages = candidates
    .map((files) => files.map((file) => `${repository}/${file}`))
    .find((paths) => paths.every(isFile));
  return packages && !hasLowerEpoch(repository, packages, identity.epoch) ? { packages, record } : undefined;
}

let index: { stamp: string; versions: Map<string, string> } | undefined;

/** A file's name does not show its epoch, so that takes the index. */
function hasLowerEpoch(repository: string, [path = '']: readonly string[], epoch: number): boolean {
  if (epoch === 0) return false;
  const stamp = stampOf(join(repository, 'Packages'));
  if (index?.stamp !== stamp)
    index = {
      stamp,
      versions: new Map(publishedPackages(repository).map((item) => [item.file, field(item, 'Version')])),
    };
  const version = index.versions.get(basename(path));
  return version !== undefined && Number(splitVersion(version).epoch) < epoch;
}
