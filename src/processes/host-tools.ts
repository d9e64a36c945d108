import { existsSync } from 'node:fs';
import { DEBIAN_KEYRING } from '../host/distribution.js';
import { hasProgram, userId } from '../host/host.js';
import { SwirlError } from '../text/errors.js';
import { confirm } from './confirm.js';
import { attempt, run } from './process.js';
import { rootPrefix } from './sudo.js';
import type { Task } from './task.js';

/** Each Debian package that we may need, and the program or file that shows it is there. */
const evidence = {
  'apt-utils': 'apt-ftparchive',
  'arch-test': 'arch-test',
  curl: 'curl',
  'debian-archive-keyring': DEBIAN_KEYRING,
  'dpkg-dev': 'dpkg-source',
  git: 'git',
  gpg: 'gpg',
  'gpg-agent': 'gpg-agent',
  iproute2: 'ip',
  'libarchive-tools': 'bsdtar',
  lintian: 'lintian',
  mmdebstrap: 'mmdebstrap',
  mount: 'mount',
  'openssh-client': 'ssh',
  parallel: '/usr/bin/env_parallel',
  patch: 'patch',
  pbuilder: 'pbuilder',
  rsync: 'rsync',
  'squashfs-tools': 'unsquashfs',
  uidmap: 'newuidmap',
} as const;

export type HostPackage = keyof typeof evidence;

export const BUILD_TOOLS: readonly HostPackage[] = [
  'apt-utils',
  'dpkg-dev',
  'libarchive-tools',
  'mmdebstrap',
  'mount',
  'patch',
  'pbuilder',
];

/** Not every build needs these, but installing them with the rest saves asking again. */
export const COMPANION_TOOLS: readonly HostPackage[] = ['curl', 'git', 'gpg', 'gpg-agent', 'iproute2', 'uidmap'];

export function missingTools(packages: readonly HostPackage[]): HostPackage[] {
  return packages.filter((name) => !(evidence[name].startsWith('/') ? existsSync : hasProgram)(evidence[name]));
}

export function installCommand(packages: readonly string[]): string {
  return `${userId === 0 ? '' : 'sudo '}apt-get install --no-install-recommends ${packages.join(' ')}`;
}

let installation: Promise<unknown> = Promise.resolve();

/** Installs the needed packages that are missing, with the user's consent. */
export async function ensureTools(
  task: Task,
  consent: { yes: boolean; offline: boolean },
  needed: readonly HostPackage[],
): Promise<void> {
  if (missingTools(needed).length === 0) return;
  // Parallel builds take turns, as apt allows only one installation at a time.
  const turn = installation.then(() => install(task, consent, needed));
  installation = turn.catch(() => {});
  return turn;
}

async function install(
  task: Task,
  consent: { yes: boolean; offline: boolean },
  needed: readonly HostPackage[],
): Promise<void> {
  if (missingTools(needed).length === 0) return;
  const missing = missingTools([...new Set([...needed, ...(needed.includes('pbuilder') ? COMPANION_TOOLS : [])])]);
  const problem = `host tools are missing: ${missing.join(', ')}`;
  const byHand = installCommand(missing);
  if (consent.offline) throw new SwirlError(problem, { hint: `Once online, run: ${byHand}` });
  if (!consent.yes && !(await confirm(task, `Install ${missing.join(', ')} with apt?`))) {
    throw new SwirlError(problem, { hint: `Pass --yes to have them installed, or run: ${byHand}` });
  }
  const asRoot = await rootPrefix(task);
  if (!asRoot) throw new SwirlError(problem, { hint: `Installing them needs root. Ask for this to be run: ${byHand}` });

  task.emit({ type: 'notice', text: `installing host tools: ${missing.join(', ')}` });
  const apt = [...asRoot, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-q', '-o', 'DPkg::Lock::Timeout=300'];
  // One broken third-party source fails the update, yet Debian's lists are fine. Killing dpkg would harm the host.
  await attempt(task, [...apt, 'update'], { selfEnding: true });
  await run(task, [...apt, 'install', '-y', '--no-install-recommends', ...missing], {
    selfEnding: true,
    failure: 'apt could not install the host tools',
    hint: `Mend what apt reports, then run: ${byHand}`,
  });
}
