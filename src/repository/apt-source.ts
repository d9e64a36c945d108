import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { asset } from '../system/assets.js';
import { SwirlError } from '../system/errors.js';
import { isAccessible, isFile, unlessMissing } from '../system/files.js';
import { attempt, run } from '../system/process.js';
import { withScratch } from '../system/scratch.js';
import { quoteWord, splitWords } from '../system/shell-words.js';
import { rootPrefix } from '../system/sudo.js';
import type { Task } from '../system/task.js';
import { PUBLIC_KEY, type SigningKey } from './signing.js';

interface AptFiles {
  list: string;
  /** The file that the original tool wrote. */
  oldList: string;
  keyring: string;
}

async function aptFiles(task: Task, suffix: string): Promise<AptFiles> {
  const output = await run(task, ['apt-config', 'shell', 'ETC', 'Dir::Etc/d', 'PARTS', 'Dir::Etc::SourceParts/d'], {
    stdout: 'capture',
  });
  const [etc = '/etc/apt', parts = '/etc/apt/sources.list.d'] = splitWords(output).map((word) =>
    word.replace(/^\w+=/, ''),
  );
  return {
    list: join(parts, `swirlbuild${suffix}.list`),
    oldList: join(parts, `swirlpkg${suffix}.list`),
    keyring: join(etc, 'keyrings', PUBLIC_KEY.replace('.', `${suffix}.`)),
  };
}

export function fileUri(directory: string): string {
  return `file:${directory.replace(/[\s"#%[\]]/g, (character) => encodeURIComponent(character))}`;
}

/** Points the host's apt at a repository. Gives the file and its line. */
export async function installSource(
  task: Task,
  uri: string,
  key: SigningKey | undefined,
  suffix: string,
): Promise<{ file: string; line: string }> {
  const files = await aptFiles(task, suffix);
  const line = `deb [${key ? `signed-by=${files.keyring.replaceAll(' ', '%20')}` : 'trusted=yes'}] ${uri} ./`;
  await withScratch(async (scratch) => {
    writeFileSync(join(scratch, 'list'), `# Written by 'buildswirl deploy'.\n${line}\n`);
    if (key) writeFileSync(join(scratch, 'key'), key.publicKey);
    await changeAptFiles(task, files, scratch);
  });
  return { file: files.list, line };
}

/** Gives the files that were removed. */
export async function removeSource(task: Task, suffix: string): Promise<string[]> {
  const files = await aptFiles(task, suffix);
  const present = Object.values(files).filter(isFile);
  if (present.length > 0) await withScratch((empty) => changeAptFiles(task, files, empty));
  return present;
}

async function changeAptFiles(task: Task, { list, oldList, keyring }: AptFiles, contents: string): Promise<void> {
  const asRoot = isAccessible(dirname(list), 'write') ? [] : await rootPrefix(task);
  if (!asRoot)
    throw new SwirlError(`changing ${list} needs root`, {
      hint: 'Run this command as root, or as a user who may use sudo.',
    });
  await run(task, [...asRoot, 'sh', asset('repository/apt-source.sh'), contents, list, oldList, keyring], {
    failure: `cannot change ${list}`,
  });
}

export function isDeployed(repository: string): boolean {
  const read = (name: string): string =>
    unlessMissing(() => readFileSync(`/etc/apt/sources.list.d/${name}.list`, 'utf8')) ?? '';
  return ['swirlbuild', 'swirlpkg'].some((name) => read(name).includes(`${fileUri(repository)} `));
}

/** What to do if apt's unprivileged `_apt` user cannot read the repository. */
export async function reachabilityAdvice(task: Task, repository: string): Promise<string | undefined> {
  const closed: string[] = [];
  for (let path = repository; path !== '/'; path = dirname(path))
    if (!(statSync(path).mode & 0o001)) closed.unshift(path);
  if (closed.length === 0) return undefined;
  // An access control list may let it in all the same.
  const asRoot = await rootPrefix({ ...task, interactive: false });
  const asApt = ['setpriv', '--reuid=_apt', '--regid=nogroup', '--clear-groups'];
  if (asRoot && (await attempt(task, [...asRoot, ...asApt, 'test', '-r', join(repository, 'Release')])).status === 0)
    return undefined;
  const paths = closed.map(quoteWord).join(' ');
  return `apt's _apt user cannot reach ${repository}, so apt will complain and read it as root. Let it pass with 'setfacl -m u:_apt:x ${paths}' (package acl) or 'chmod o+x ${paths}'.`;
}
