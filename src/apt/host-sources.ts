import { join } from 'node:path';
import { fieldOf, splitStanzas } from '../debian/paragraphs.js';
import { asset } from '../system/assets.js';
import { SwirlError } from '../system/errors.js';
import { makeDirectory } from '../system/files.js';
import { DEBIAN_KEYRING } from '../system/host-tools.js';
import { hostSuite } from '../system/host.js';
import { attempt, run } from '../system/process.js';
import { withScratch } from '../system/scratch.js';
import type { Task } from '../system/task.js';
import { lines } from '../system/text.js';
import type { Settings } from '../system/settings.js';

interface Mirrors {
  main: string;
  updates?: string | undefined;
  security?: string | undefined;
  components: string[];
}

/** One-line apt sources for a Debian release, from the configured mirror or else the ones that the host's apt uses. */
export async function debianSources(
  task: Task,
  settings: Settings,
  suite: string,
  type: 'deb' | 'deb-src',
): Promise<string[]> {
  const mirrors: Mirrors = settings.mirror ? { main: settings.mirror, components: ['main'] } : await hostMirrors(task);
  const rolling = suite === 'sid' || suite === 'unstable';
  const suites = [
    [mirrors.main, suite],
    [!rolling && mirrors.updates, `${suite}-updates`],
    [!rolling && (settings.securityMirror ?? mirrors.security), `${suite}-security`],
  ];
  return suites
    .filter(([uri]) => uri)
    .map(([uri, name]) => `${type} [signed-by=${DEBIAN_KEYRING}] ${uri} ${name} ${mirrors.components.join(' ')}`);
}

/** Only a source's Release file tells Debian's archive from a third party's, so the lists have to be there. */
async function hostMirrors(task: Task): Promise<Mirrors> {
  const indexes = (options: string[]): Promise<string> =>
    run(task, ['apt-get', ...options, 'indextargets', 'Created-By: Packages'], {
      stdout: 'capture',
      failure: "apt cannot read this machine's sources",
      hint: "Mend them until 'apt-get update' works.",
    });
  const mirrors =
    chooseMirrors(await indexes([]), hostSuite()) ??
    (await withScratch(async (scratch) => {
      const options = privateState(scratch);
      await attempt(task, ['apt-get', ...options, 'update']);
      return chooseMirrors(await indexes(options), hostSuite());
    }));
  if (mirrors) return mirrors;
  throw new SwirlError("no Debian mirror among this machine's apt sources can be reached", {
    hint: "Check that 'apt-get update' works, or set 'mirror' in swirlbuild.yaml.",
  });
}

/** Picks from the output of `apt-get indextargets`, preferring the sources of the host's own release. */
export function chooseMirrors(indexTargets: string, suite: string): Mirrors | undefined {
  const all = splitStanzas(indexTargets)
    .filter((stanza) => fieldOf(stanza, 'Origin') === 'Debian')
    .map((stanza) => ({
      uri: (fieldOf(stanza, 'Repo-URI') ?? '').replaceAll(' ', '%20'),
      codename: fieldOf(stanza, 'Codename') ?? '',
      component: fieldOf(stanza, 'Component') ?? 'main',
    }))
    .filter(({ uri }) => !uri.startsWith('cdrom:'));
  const main = all.find(({ codename }) => codename === suite) ?? all.find(({ codename }) => !codename.includes('-'));
  if (!main) return undefined;
  const uriOf = (suffix: string): string | undefined =>
    all.find(({ codename }) => codename === main.codename + suffix)?.uri;
  const components = all.filter(({ codename }) => codename === main.codename).map(({ component }) => component);
  return {
    main: main.uri,
    updates: uriOf('-updates'),
    security: uriOf('-security'),
    components: [...new Set(components)],
  };
}

/** Options that keep the host's apt away from the host's own lists and caches. */
export function privateState(directory: string): string[] {
  for (const part of ['lists/partial', 'cache/archives/partial']) makeDirectory(join(directory, part));
  return [
    `Dir::State::Lists=${join(directory, 'lists')}`,
    `Dir::Cache=${join(directory, 'cache')}`,
    'Dir::State::status=/dev/null',
    'APT::Sandbox::User=root',
    'Acquire::Languages=none',
  ]
    .flatMap((option) => ['-o', option])
    .concat('-c', asset('apt/no-hooks.conf'));
}

const NETWORK_OPTION =
  /^Acquire::((https?|ftp)::(Proxy(::\S+)?|Verify-\S+|Pipeline-Depth)|Check-Valid-Until|Check-Date|ForceIPv[46]) "[^"]+";$/i;

/** The part of the host's apt configuration that says how to reach a mirror, in apt.conf syntax. */
export async function hostNetworkOptions(task: Task): Promise<string[]> {
  return lines(await run(task, ['apt-config', 'dump', 'Acquire'], { stdout: 'capture' })).filter((line) =>
    NETWORK_OPTION.test(line),
  );
}
