import { statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { unescape } from 'node:querystring';
import { fieldOf } from '../debian/paragraphs.js';
import { addressOf, formatSourceLine, isInlineKey, type AptSource } from '../debian/sources-list.js';
import { asset } from '../files/assets.js';
import { isAccessible, isFile, listDirectory, readStart, writeAtomically } from '../files/files.js';
import { keyOf } from '../files/hash.js';
import { hostSuite } from '../host/distribution.js';
import { hostArchitecture } from '../host/host.js';
import { withLock } from '../processes/lock.js';
import { attempt } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import type { Workspace } from '../settings/workspace.js';
import { hostSources, type HostApt } from './host-config.js';
import { onlyArchitecture, privateApt } from './private-apt.js';

/** One of the host's sources, with what its Release file says. */
export interface Archive {
  source: AptSource;
  origin: string;
  codename: string;
  /** `-updates`, `-security` and so on; empty for a release itself. */
  pocket: string;
  components: string[];
  /** The start of the paths of its lists. */
  lists: string;
}

const POCKET = /-(updates|security|backports|proposed|debug).*|\/updates$|^(experimental|rc-buggy)$/;

/** The sources that could be a distribution's, each with the keys that the host trusts for it. */
export function candidateSources(host: HostApt, { cache }: Workspace): AptSource[] {
  const asFile = (key: string): string => {
    const path = join(cache, 'keys', `${keyOf(key)}.asc`);
    if (!isFile(path)) writeAtomically(path, `${key}\n`);
    return path;
  };
  return hostSources(host)
    .filter(({ type, uri, components }) => type === 'deb' && components.length > 0 && !uri.startsWith('cdrom:'))
    .map(({ type, uri, suite, components, options }) => {
      const signedBy = options['signed-by'] ?? '';
      const named = isInlineKey(signedBy) ? [asFile(signedBy)] : signedBy.split(',').filter(Boolean).map(unescape);
      const keys = named.some((key) => key.startsWith('/')) ? named : [...named, ...host.trustedKeys];
      return { type, uri, suite, components, options: { ...options, 'signed-by': joinKeys(keys) } };
    });
}

/** apt passes over other files among its trusted keys, such as gpg's keyboxes. In signed-by they would hide the rest. */
function isKeyring(path: string): boolean {
  const start = isFile(path) && isAccessible(path, 'read') ? readStart(path, 4096) : Buffer.of();
  // The three spellings of a public key packet's tag.
  return [0x98, 0x99, 0xc6].includes(start[0] ?? 0) || isInlineKey(start.toString('latin1'));
}

/** The value of a signed-by option: those of the keyrings that apt can read, and any fingerprints. */
export function joinKeys(keys: readonly string[]): string {
  const usable = keys.filter((key) => !key.startsWith('/') || isKeyring(key));
  return [...new Set(usable.map((key) => key.replace(/[\s\]%]/g, encodeURIComponent)))].join(',');
}

/** Only a Release file tells a distribution's archive from a third party's, so this leaves out sources without one. */
export function archivesIn(lists: string, sources: readonly AptSource[]): Archive[] {
  const releases = new Map(
    listDirectory(lists)
      .filter((name) => /_(In)?Release$/.test(name))
      .map((name) => [unescape(unescape(name.replace(/(In)?Release$/, '').replaceAll('_', '/'))), join(lists, name)]),
  );
  return sources.flatMap((source) => {
    const file = releases.get(addressOf(source));
    if (!file || !isFile(file)) return [];
    const release = readStart(file, 4096).toString();
    return {
      source,
      origin: fieldOf(release, 'Origin') ?? '',
      codename: (fieldOf(release, 'Codename') ?? source.suite).replace(POCKET, ''),
      pocket: POCKET.exec(source.suite)?.[0] ?? '',
      components: fieldOf(release, 'Components')?.split(' ') ?? [],
      lists: file.replace(/(In)?Release$/, ''),
    };
  });
}

/** For a host without lists, such as a fresh container. Fetches them into our cache, and leaves the host's alone. */
export function fetchArchives(
  task: Task,
  { cache, settings }: Workspace,
  all: readonly AptSource[],
): Promise<Archive[]> {
  const sources = all.filter(
    ({ suite, components }) =>
      components.includes('main') && (suite.startsWith(hostSuite()) || !/-|^nodistro$/.test(suite.replace(POCKET, ''))),
  );
  const sourceLines = [...new Set(sources.map((source) => formatSourceLine({ ...source, components: ['main'] })))];
  const directory = join(cache, 'archive', `Release-host-${keyOf(sourceLines).slice(0, 8)}`);
  return withLock(task, directory, "another run to find this machine's mirror", async () => {
    const stamp = join(directory, 'fetched');
    const known = archivesIn(join(directory, 'lists'), sources);
    const age = Date.now() - (statSync(stamp, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    const isSettled =
      known.length === sources.length || (known.length > 0 && age < settings.refreshAfter * 1000 && !settings.refresh);
    if (isSettled || settings.offline) return known;
    const options = { ...onlyArchitecture(hostArchitecture()), 'Acquire::GzipIndexes': 'true' };
    await attempt(task, ['apt-get', 'update'], { env: await privateApt(task, directory, sourceLines, options) });
    writeFileSync(stamp, '');
    return archivesIn(join(directory, 'lists'), sources);
  });
}

/** Whether a whole system can be made from it, which is not so for a vendor's or a derivative's additions. */
export async function isWholeDistribution(task: Task, { lists }: Archive): Promise<boolean> {
  const indexes = listDirectory(dirname(lists)).filter(
    (name) => name.startsWith(`${basename(lists)}main_`) && /_Packages(\.\w+)?$/.test(name),
  );
  if (indexes.length === 0) return false;
  const search = ['sh', asset('apt/has-dpkg.sh'), ...indexes];
  const env = { APT_CONFIG: asset('debian/neutral-apt.conf') };
  return (await attempt(task, search, { cwd: dirname(lists), env })).status === 0;
}
