import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  addressOf,
  agreeOnTrust,
  formatSourceLine,
  formatSourceParagraph,
  parseSourcesFile,
  type AptSource,
} from '../debian/sources-list.js';
import { asset } from '../files/assets.js';
import { isAccessible, isFile } from '../files/files.js';
import { attempt, run } from '../processes/process.js';
import { withScratch } from '../processes/scratch.js';
import { rootPrefix } from '../processes/sudo.js';
import type { Task } from '../processes/task.js';
import { splitLogin, withoutCredentials } from '../text/credentials.js';
import { SwirlError } from '../text/errors.js';
import { quoteWord } from '../text/shell-words.js';
import { hostApt, hostSources, type HostApt } from './host-config.js';
import { loginEntry } from './logins.js';

/** What apt's files are to hold; `undefined` removes one. They change in this order. */
type Contents = Map<string, string | undefined>;

const HEADING = "# Written by 'buildswirl deploy'.\n";

interface OwnFiles {
  /** `apt modernize-sources` turns the first into the second. The other two are the original tool's. */
  sources: [list: string, deb822: string, ...old: string[]];
  keyring: string;
  login: string;
}

function ownFiles({ etc, sourceParts, loginParts }: HostApt, suffix: string): OwnFiles {
  const part = (name: string, form: string): string => join(sourceParts, `${name}${suffix}.${form}`);
  return {
    sources: [
      part('swirlbuild', 'list'),
      part('swirlbuild', 'sources'),
      part('swirlpkg', 'list'),
      part('swirlpkg', 'sources'),
    ],
    keyring: join(etc, 'keyrings', `swirlbuild${suffix}.asc`),
    login: join(loginParts, `swirlbuild${suffix}.conf`),
  };
}

export function fileUri(directory: string): string {
  return `file:${directory.replace(/[\s"#%[\]]/g, (character) => encodeURIComponent(character))}`;
}

/** A file of ours less our repository. Nothing remains unless the user added a source. */
function takeEntry(
  file: string,
  keyring: string,
  uri: string,
): { taken: AptSource | undefined; rest: string | undefined } {
  const content = isAccessible(file, 'read') ? readFileSync(file, 'utf8') : '';
  const entries = parseSourcesFile(content.replace(HEADING, ''), file);
  const flat = (text: string): AptSource[] =>
    parseSourcesFile(text, file)
      .flatMap(({ sources }) => sources)
      .filter(({ suite }) => suite === './');
  const address = addressOf({ uri, suite: './' });
  const taken =
    flat(content).find((source) => addressOf(source) === address || source.options['signed-by'] === keyring) ??
    flat(content.split(HEADING).at(-1) ?? '')[0];
  const isOurs = (source: AptSource): boolean => [address, taken && addressOf(taken)].includes(addressOf(source));
  const rest = entries
    .map(({ text, sources }) =>
      // A paragraph may list other URIs beside ours.
      sources.some(isOurs)
        ? sources.flatMap((source) => (isOurs(source) ? [] : `${formatSourceParagraph(source)}\n`)).join('')
        : text,
    )
    .join('');
  return { taken, rest: /^[\s#]*(deb(-src)?\s|URIs:)/im.test(rest) ? rest : undefined };
}

export interface Deployed {
  file: string;
  entry: string;
  /** Where the login went, if the URL had one. */
  loginFile: string | undefined;
  /** Another repository that apt had from us until now. */
  replaced: string | undefined;
}

/** Points the host's apt at a repository, in whichever form the host has its entry. */
export async function installSource(
  task: Task,
  address: string,
  publicKey: string | undefined,
  suffix: string,
): Promise<Deployed> {
  const host = await hostApt(task);
  const files = ownFiles(host, suffix);
  const { url: uri, login } = splitLogin(address);
  const options = publicKey ? { 'signed-by': files.keyring.replaceAll(' ', '%20') } : { trusted: 'yes' };
  const source = { type: 'deb', uri, suite: './', components: [], options };
  refuseRival(host, files, source);

  const isDeb822 = files.sources.some((file) => file.endsWith('.sources') && isFile(file));
  const file = files.sources[isDeb822 ? 1 : 0];
  const entry = isDeb822 ? formatSourceParagraph(source) : `${formatSourceLine(source)}\n`;
  const before = new Map(files.sources.map((path) => [path, takeEntry(path, files.keyring, uri)]));
  const rest = before.get(file)?.rest;
  const contents: Contents = new Map([
    ...(publicKey ? [[files.keyring, publicKey] as const] : []),
    ...(login ? [[files.login, loginEntry(uri, login)] as const] : []),
    // The other forms go first: apt reads no source at all while two disagree.
    ...[...before].flatMap(([path, { rest }]) => (path === file ? [] : [[path, rest] as const])),
    [file, HEADING + entry + (rest ? `\n${rest.trimStart()}` : '')],
  ]);
  const previous = [...before.values()].flatMap(({ taken }) =>
    taken && addressOf(taken) !== addressOf(source) ? taken.uri : [],
  )[0];
  if (!publicKey) contents.set(files.keyring, undefined);
  if (!login && previous) contents.set(files.login, undefined);
  await replaceFiles(task, files, contents);
  return {
    file,
    entry: entry.trimEnd(),
    loginFile: login && files.login,
    replaced: previous && withoutCredentials(previous),
  };
}

/** apt reads no source at all if two entries for one repository disagree on how to trust it. */
function refuseRival(host: HostApt, files: OwnFiles, source: AptSource): void {
  const rival = hostSources(host).find(
    (other) =>
      !files.sources.includes(other.file) && addressOf(other) === addressOf(source) && !agreeOnTrust(other, source),
  );
  if (!rival) return;
  throw new SwirlError(`${rival.file}:${rival.line} names this repository already, with other options`, {
    hint: `Remove that entry and run the command again, or make it: ${formatSourceLine(source)}`,
  });
}

/** Gives the files that changed, and whether each is gone. */
export async function removeSource(
  task: Task,
  uri: string,
  suffix: string,
): Promise<{ file: string; isGone: boolean }[]> {
  const files = ownFiles(await hostApt(task), suffix);
  const contents: Contents = new Map([
    ...files.sources.filter(isFile).flatMap((file) => {
      const { taken, rest } = takeEntry(file, files.keyring, uri);
      return taken || rest === undefined ? [[file, rest] as const] : [];
    }),
    ...[files.keyring, files.login].filter(isFile).map((file) => [file, undefined] as const),
  ]);
  if (contents.size > 0) await replaceFiles(task, files, contents);
  return [...contents].map(([file, rest]) => ({ file, isGone: rest === undefined }));
}

async function replaceFiles(task: Task, { sources: [list], login }: OwnFiles, contents: Contents): Promise<void> {
  const asRoot = isAccessible(dirname(list), 'write') ? [] : await rootPrefix(task);
  if (!asRoot)
    throw new SwirlError(`changing ${list} needs root`, {
      hint: 'Run this command as root, or as a user who may use sudo.',
    });
  await withScratch(async (scratch) => {
    const changes = [...contents].flatMap(([file, content], index) => {
      const copy = join(scratch, String(index));
      writeFileSync(copy, content ?? '');
      return [copy, content === undefined ? 'remove' : file === login ? '600' : '644', file];
    });
    await run(task, [...asRoot, 'sh', asset('apt/replace-files.sh'), ...changes], { failure: `cannot change ${list}` });
  });
}

/** The host's entry for a repository on this machine. */
export async function deployedEntry(task: Task, repository: string): Promise<AptSource | undefined> {
  const address = addressOf({ uri: fileUri(repository), suite: './' });
  return hostSources(await hostApt(task)).find((source) => addressOf(source) === address && source.type === 'deb');
}

/** The repository that `installSource` would take out of apt's sources. */
export async function deployedBefore(task: Task, repository: string): Promise<string | undefined> {
  const { sources, keyring } = ownFiles(await hostApt(task), '');
  const uri = sources.flatMap((file) => takeEntry(file, keyring, fileUri(repository)).taken ?? [])[0]?.uri;
  return uri && withoutCredentials(uri);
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
