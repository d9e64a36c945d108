import { unescape } from 'node:querystring';
import { addressOf, formatSourceLine, parseSourceLine, type AptSource } from '../debian/sources-list.js';
import { keyOf } from '../files/hash.js';
import {
  DEBIAN,
  distributionOf,
  hostSuite,
  KNOWN_DISTRIBUTIONS,
  releaseName,
  type Distribution,
} from '../host/distribution.js';
import { hostArchitecture } from '../host/host.js';
import { ensureTools } from '../processes/host-tools.js';
import type { Task } from '../processes/task.js';
import type { Settings } from '../settings/settings.js';
import type { Workspace } from '../settings/workspace.js';
import { SwirlError } from '../text/errors.js';
import { lines } from '../text/text.js';
import {
  archivesIn,
  candidateSources,
  fetchArchives,
  isWholeDistribution,
  joinKeys,
  type Archive,
} from './host-archives.js';
import { hostApt } from './host-config.js';
import { requireKeyring } from './setup.js';

/** No mirror answers, or none may be asked. */
export class Unreachable extends SwirlError {}

const CARRIED_OPTIONS = ['trusted', 'allow-insecure', 'check-valid-until', 'check-date'];

/** One-line apt sources for a release, from the configured mirror or else the ones that the host's apt uses. */
export async function distributionSources(
  task: Task,
  workspace: Workspace,
  suite: string,
  type: 'deb' | 'deb-src' = 'deb',
): Promise<string[]> {
  const { settings } = workspace;
  const distribution = distributionOf(suite);
  const host = await hostApt(task);
  const candidates = candidateSources(host, workspace);
  const at = (uri: string, pocket: string): AptSource => {
    const same = candidates.find((source) => addressOf({ ...source, suite }) === addressOf({ uri, suite }));
    const fallback = { 'signed-by': distribution === DEBIAN ? '' : joinKeys(host.trustedKeys) };
    return {
      type,
      uri,
      suite: suite + pocket,
      components: distribution.components,
      options: same?.options ?? fallback,
    };
  };

  const [main, ...pockets]: [AptSource, ...AptSource[]] = settings.mirror
    ? [at(settings.mirror, '')]
    : await hostMirrors(task, workspace, suite, candidates, archivesIn(host.lists, candidates));
  const security = settings.securityMirror && at(settings.securityMirror, '-security');
  const others = security ? [...pockets.filter((source) => source.suite !== security.suite), security] : pockets;
  const isRolling = suite === 'sid' || suite === 'unstable';
  // The host's own keys may be too few for another release.
  const usual = [...(settings.keyring ? [requireKeyring(settings.keyring)] : []), distribution.keyring];

  const sourceLines = [];
  for (const { options, ...source } of [main, ...(isRolling ? [] : others)]) {
    const keys = (): string =>
      joinKeys([...usual, ...(options['signed-by']?.split(',').filter(Boolean).map(unescape) ?? [])]);
    if (!keys() && !options.trusted) await requireKeys(task, settings, distribution);
    const carried = Object.fromEntries(CARRIED_OPTIONS.map((name) => [name, options[name]]));
    sourceLines.push(
      formatSourceLine({ ...source, type, components: main.components, options: { 'signed-by': keys(), ...carried } }),
    );
  }
  return sourceLines;
}

async function requireKeys(task: Task, settings: Settings, { name, keyring }: Distribution): Promise<void> {
  if (name === DEBIAN.name) return ensureTools(task, settings, ['debian-archive-keyring']);
  throw new SwirlError(`there is no key for ${name}'s archive in ${keyring}`, {
    hint: `Install the package ${name.toLowerCase()}-keyring, or set 'keyring' in swirlbuild.yaml.`,
  });
}

async function hostMirrors(
  task: Task,
  workspace: Workspace,
  suite: string,
  candidates: readonly AptSource[],
  known: readonly Archive[],
): Promise<[AptSource, ...AptSource[]]> {
  const distribution = distributionOf(suite);
  const additions = new Set<string>();
  const choose = async (archives: readonly Archive[]): Promise<Archive | undefined> => {
    const releases = rankReleases(archives, suite, workspace.target.arch);
    const named = releases.filter(
      ({ origin }) => KNOWN_DISTRIBUTIONS.includes(distribution) && origin === distribution.name,
    );
    if (named.every(({ source }) => source.uri === named[0]?.source.uri) && named[0]) return named[0];
    // Any other distribution, or a copy that was published under a name of its own.
    const isHosts = distribution.name === distributionOf(hostSuite()).name;
    const unnamed = releases.filter(({ codename }) => isHosts && (codename === suite || codename === hostSuite()));
    // An archive of debugging symbols has the distribution's name too.
    for (const archive of named.length > 0 ? named : unnamed) {
      if (await isWholeDistribution(task, archive)) return archive;
      additions.add(archive.source.uri);
    }
    return named[0];
  };

  let archives = known;
  let main = await choose(archives);
  if (!main && known.length < candidates.length)
    main = await choose((archives = await fetchArchives(task, workspace, candidates)));
  if (main)
    return withPockets(
      main,
      archives.filter(({ source }) => !additions.has(source.uri) || source.uri === main.source.uri),
      candidates,
      distribution,
      suite,
    );

  const other = archives.find(
    ({ origin, pocket }) => !pocket && KNOWN_DISTRIBUTIONS.some(({ name }) => name === origin),
  );
  throw new Unreachable(`no mirror of ${releaseName(suite)} among this machine's apt sources can be reached`, {
    hint: other
      ? `They have ${other.origin} ${other.codename}: set 'suite: ${other.codename}' in swirlbuild.yaml to build for that, or 'mirror' for another.`
      : "Check that 'apt-get update' works, or set 'mirror' in swirlbuild.yaml.",
  });
}

/** Best first. Ubuntu keeps most architectures on a mirror of their own. */
function rankReleases(archives: readonly Archive[], suite: string, arch: string): Archive[] {
  const demerits = ({ source: { options }, codename }: Archive): number =>
    ((options.arch?.split(',') ?? [hostArchitecture()]).includes(arch) ? 0 : options.arch ? 8 : 4) +
    (codename === suite ? 0 : codename === hostSuite() ? 16 : 32);
  return archives.filter(({ pocket }) => pocket === '').sort((a, b) => demerits(a) - demerits(b));
}

function withPockets(
  main: Archive,
  archives: readonly Archive[],
  candidates: readonly AptSource[],
  distribution: Distribution,
  suite: string,
): [AptSource, ...AptSource[]] {
  // The host may give each component a line of its own.
  const enabled = candidates
    .filter((source) => addressOf(source) === addressOf(main.source))
    .flatMap((source) => source.components);
  const needed = distribution.components.filter(
    (name) => main.components.length === 0 || main.components.includes(name),
  );
  const components = [...new Set([...needed, ...enabled.sort()])];
  const pockets = ['-updates', '-security'].flatMap((pocket) => {
    const all = archives.filter(
      (other) => other.origin === main.origin && other.codename === main.codename && other.pocket === pocket,
    );
    const found =
      all.find(({ source }) => source.uri === main.source.uri) ??
      all.find(({ source }) => source.options.arch === main.source.options.arch && !/debug|ddebs/.test(source.uri)) ??
      all[0];
    return found ? { ...found.source, suite: suite + pocket } : [];
  });
  return [{ ...main.source, suite, components }, ...pockets];
}

/** Adds the `extra-sources` setting. apt refuses two lines for one archive and suite unless their options agree. */
export function withExtraSources(distribution: readonly string[], { extraSources }: Settings): string[] {
  const sources = distribution.flatMap((line) => parseSourceLine(line) ?? []);
  for (const extra of lines(extraSources).flatMap((line) => parseSourceLine(line) ?? [])) {
    const same = sources.find((source) => addressOf(source) === addressOf(extra));
    const sibling = sources.find((source) => addressOf({ ...source, suite: extra.suite }) === addressOf(extra));
    if (same)
      sources[sources.indexOf(same)] = { ...same, components: [...new Set([...same.components, ...extra.components])] };
    else sources.push({ ...extra, options: { 'signed-by': sibling?.options['signed-by'], ...extra.options } });
  }
  return sources.map(formatSourceLine);
}

/** A short name for what sources offer. Their keys and logins have no part in that. */
export function identifySources(sourceLines: readonly string[]): string {
  const sources = sourceLines.flatMap((line) => parseSourceLine(line) ?? []);
  return keyOf(sources.map((source) => [addressOf(source), source.components])).slice(0, 8);
}

/** The backports that go with a distribution's sources. Not every mirror or release has them. */
export function backportsSource([main = '']: readonly string[]): string[] {
  const source = parseSourceLine(main);
  const isRolling = source?.suite === 'sid' || source?.suite === 'unstable';
  return source && !isRolling
    ? [formatSourceLine({ ...source, suite: `${source.suite}-backports`, components: ['main'] })]
    : [];
}

/** The same, unless the user has named them among the extra sources. */
export function missingBackports(sourceLines: readonly string[]): string[] {
  const addresses = (all: readonly string[]): string[] =>
    all.flatMap((line) => parseSourceLine(line) ?? []).map(addressOf);
  return backportsSource(sourceLines).filter((line) => !addresses(sourceLines).includes(addresses([line])[0] ?? ''));
}
