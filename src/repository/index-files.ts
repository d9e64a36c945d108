import { existsSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { constants, gunzipSync, gzipSync } from 'node:zlib';
import { fieldOf } from '../debian/paragraphs.js';
import {
  flush,
  isFile,
  linkOrCopy,
  listDirectory,
  readStart,
  replaceFile,
  sweepPartialFiles,
  unlessMissing,
  writeAtomically,
} from '../files/files.js';
import { sha256 } from '../files/hash.js';
import type { Task } from '../processes/task.js';
import { SwirlError } from '../text/errors.js';
import { BY_HASH, formatIndex, type Package } from './packages.js';
import { clearSign, type SigningKey } from './signing.js';

/** Everything that apt reads, ready to be put in place. */
export interface PreparedIndex {
  indexes: { name: string; content: Buffer; digest: string }[];
  release: string;
  inRelease: string | undefined;
}

const KEEP_SECONDS = 86_400;
const KEEP_AT_MOST = 200;
// apt refuses a repository whose identity changes, so one that we take over keeps its own.
const IDENTITY_FIELDS = [
  'Label',
  'Suite',
  'Codename',
  'Version',
  'Description',
  'NotAutomatic',
  'ButAutomaticUpgrades',
];

export async function prepareIndex(
  task: Task,
  repository: string,
  packages: readonly Package[],
  key: SigningKey | undefined,
): Promise<PreparedIndex> {
  const plain = Buffer.from(formatIndex(packages));
  const indexes = Object.entries({ Packages: plain, 'Packages.gz': gzipSync(plain, { level: 1 }) }).map(
    ([name, content]) => ({
      name,
      content,
      digest: sha256(content),
    }),
  );
  const previous = currentRelease(repository);
  const release = [
    `Origin: ${fieldOf(previous, 'Origin') ?? 'swirlbuild'}`,
    ...IDENTITY_FIELDS.flatMap((name) => (fieldOf(previous, name) ? `${name}: ${fieldOf(previous, name)}` : [])),
    `Date: ${new Date().toUTCString().replace('GMT', 'UTC')}`,
    'Acquire-By-Hash: yes',
    'SHA256:',
    ...indexes.map(({ name, content, digest }) => ` ${digest} ${content.length} ${name}`),
    '',
  ].join('\n');
  return { indexes, release, inRelease: key && (await clearSign(task, key, release, join(repository, 'InRelease'))) };
}

/** A directory that is no repository may have files of these names for other purposes. */
export function requireOwnIndex(repository: string): void {
  const isIndex = (start: Buffer): boolean => /^(Package: |\s*$)/.test(start.toString());
  const looks = {
    Packages: isIndex,
    'Packages.gz': (start: Buffer) =>
      start[0] === 0x1f && isIndex(gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH })),
    // Fields and their continuations, but for a last line that is cut off.
    Release: (start: Buffer) =>
      /^(([\w-]+:| ).*\n)+\n*.*$/.test(start.toString()) &&
      /^(Origin|Suite|Codename|MD5Sum|SHA\d+):/m.test(start.toString()),
  };
  for (const [name, look] of Object.entries(looks)) {
    const path = join(repository, name);
    if (!existsSync(path) || (isFile(path) && (statSync(path).size === 0 || look(readStart(path, 4096))))) continue;
    throw new SwirlError(`${path} is not an apt index, and the repository's would replace it`, {
      hint: 'Move it away, or keep the packages in a directory of their own.',
    });
  }
}

/** A signature that we cannot renew stops fitting when the index changes, so `commitIndex` removes it. */
export function foreignSignatures(repository: string, key: SigningKey | undefined): string[] {
  return ['Release.gpg', ...(key ? [] : ['InRelease'])].filter((name) => isFile(join(repository, name)));
}

function currentRelease(repository: string): string {
  return unlessMissing(() => readFileSync(join(repository, 'Release'), 'utf8')) ?? '';
}

/** Indexes go in under their hashes, where no reader of an older Release looks. Renaming Release then publishes them. */
export function commitIndex(repository: string, { indexes, release, inRelease }: PreparedIndex): void {
  const byHash = join(repository, BY_HASH);
  sweepPartialFiles(byHash);
  // An index's date is when it was last in use, which is what its expiry counts from.
  for (const [digest] of currentRelease(repository).matchAll(/\b[0-9a-f]{64}\b/g)) {
    if (isFile(join(byHash, digest))) touch(join(byHash, digest));
  }
  for (const { content, digest } of indexes) writeAtomically(join(byHash, digest), content);
  for (const { name, digest } of indexes) linkOrCopy(join(byHash, digest), join(repository, name));
  flush(byHash);
  flush(repository);

  // apt takes a Release with the same date, to the second, for the one that it has.
  const dateOf = (name: string): number =>
    Math.floor((statSync(join(repository, name), { throwIfNoEntry: false })?.mtimeMs ?? 0) / 1000);
  const date = Math.max(Math.floor(Date.now() / 1000), dateOf('Release') + 1, dateOf('InRelease') + 1);
  for (const [name, content] of Object.entries({ 'Release.gpg': undefined, Release: release, InRelease: inRelease })) {
    if (content === undefined) {
      rmSync(join(repository, name), { force: true });
      continue;
    }
    replaceFile(join(repository, name), (partial) => {
      writeFileSync(partial, content);
      utimesSync(partial, date, date);
    });
  }
  flush(repository);
  expire(byHash);
}

function touch(path: string): void {
  try {
    utimesSync(path, new Date(), new Date());
  } catch {
    // Another user's file merely expires sooner.
  }
}

function expire(byHash: string): void {
  const files = listDirectory(byHash)
    .filter((name) => /^[0-9a-f]{64}$/.test(name))
    .map((name) => ({ path: join(byHash, name), age: (Date.now() - statSync(join(byHash, name)).mtimeMs) / 1000 }))
    .sort((a, b) => a.age - b.age);
  for (const [rank, { path, age }] of files.entries()) if (age > KEEP_SECONDS || rank >= KEEP_AT_MOST) rmSync(path);
}
