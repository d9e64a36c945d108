import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { asset } from '../../files/assets.js';
import { makeDirectory, removeTree, unlessMissing } from '../../files/files.js';
import { allowsPrograms } from '../../files/mounts.js';
import { hasProgram, userId, userName } from '../../host/host.js';
import { installCommand } from '../../processes/host-tools.js';
import { attempt, type RunResult } from '../../processes/process.js';
import { claimDirectory } from '../../processes/scratch.js';
import { rootPrefix } from '../../processes/sudo.js';
import type { Task } from '../../processes/task.js';
import type { Workspace } from '../../settings/workspace.js';
import { SwirlError } from '../../text/errors.js';
import { lines } from '../../text/text.js';

/** How we become root: in a user namespace, or really (being root, or through sudo). */
export type Privilege = 'userns' | 'root';

/** A directory of roots, and the way to act on it. The two ways give files different owners, so each has its own. */
export interface Store {
  readonly directory: string;
  readonly privilege: Privilege;
}

export interface Isolation extends Store {
  /** Extra mount options for overlayfs, or `undefined` if roots have to be copied. */
  readonly overlayOptions: string | undefined;
  /** Why this is not the preferred way, a line each. */
  readonly fallbacks: readonly string[];
  /** The command that would make sudo unnecessary. */
  readonly remedy?: string;
}

export function storeOf({ cache }: Workspace, privilege: Privilege): Store {
  return { directory: join(cache, `${privilege}-${userId}`), privilege };
}

/** The words that run a command with a store's privilege. */
export async function privilegePrefix(task: Task, privilege: Privilege): Promise<string[]> {
  const prefix = privilege === 'userns' ? ['unshare', '--map-auto', '--map-root-user'] : await rootPrefix(task);
  if (prefix) return prefix;
  throw new SwirlError('this needs sudo, which is not allowed or wants a password', {
    hint: "Run 'sudo -v' first, or use a terminal.",
  });
}

let chosen: Promise<Isolation> | undefined;

/** Finds out, by trying, how this user can make a build root here. Says so once if it is not the preferred way. */
export function chooseIsolation(task: Task, workspace: Workspace): Promise<Isolation> {
  chosen ??= probeIsolation(task, workspace).then(
    (isolation) => {
      for (const text of isolation.fallbacks) task.emit({ type: 'notice', text });
      return isolation;
    },
    (error: unknown) => {
      chosen = undefined;
      throw error;
    },
  );
  return chosen;
}

export async function probeIsolation(task: Task, workspace: Workspace): Promise<Isolation> {
  const { isolation } = workspace.settings;
  const fallbacks: string[] = [];
  let remedy = '';
  if (userId !== 0) {
    let obstacle =
      isolation === 'sudo' ? { reason: 'the isolation setting asks for it', remedy: '' } : userNamespaceObstacle();
    if (!obstacle) {
      const result = await probe(task, workspace, 'userns');
      // Only an overlay lets an ordinary user's root run programs from such a file system.
      const isStuck = !result.stdout.trim() && !allowsPrograms(workspace.cache);
      if (result.status === 0 && !isStuck) return withOverlay(workspace, 'userns', result, []);
      obstacle =
        result.status === 0
          ? {
              reason: `${workspace.cache} is mounted noexec`,
              remedy: 'export SWIRLBUILD_CACHE=/a/place/where/programs/may/run',
            }
          : kernelObstacle(result);
    }
    if (isolation === 'userns' || !(await rootPrefix(task))) {
      throw new SwirlError(
        `cannot make a build root: ${obstacle.reason}${isolation === 'userns' ? '' : ', and sudo is not available'}`,
        {
          hint: obstacle.remedy
            ? `Have this run once: ${obstacle.remedy}`
            : `Allow this user to use sudo${isolation === 'auto' ? '' : ', or unset the isolation setting'}.`,
        },
      );
    }
    fallbacks.push(`using sudo, because ${obstacle.reason}`);
    remedy = obstacle.remedy;
  }
  const result = await probe(task, workspace, 'root');
  if (result.status === 0) return { ...withOverlay(workspace, 'root', result, fallbacks), remedy };
  throw new SwirlError(`cannot make a build root: not even root may mount here (${lastLine(result)})`, {
    hint: 'A container needs the right to mount: run it with --privileged.',
  });
}

function kernelObstacle(result: RunResult): { reason: string; remedy: string } {
  const sysctl = (name: string): string | undefined =>
    unlessMissing(() => readFileSync(`/proc/sys/${name.replace('.', '/')}`, 'utf8').trim());
  const lasting = (settings: string[]): string =>
    `printf '%s\\n' ${settings.join(' ')} | sudo tee /etc/sysctl.d/60-swirlbuild.conf && sudo sysctl --system`;
  // As on Ubuntu 22.04.
  if (result.tail.includes('--map-auto'))
    return { reason: "this system's unshare is older than util-linux 2.38", remedy: '' };
  // Ubuntu's default since 24.04.
  const apparmor = 'kernel.apparmor_restrict_unprivileged_userns';
  if (sysctl(apparmor) === '1')
    return { reason: 'AppArmor restricts user namespaces', remedy: lasting([`${apparmor}=0`]) };
  const switches = [
    ...(sysctl('kernel.unprivileged_userns_clone') ? ['kernel.unprivileged_userns_clone=1'] : []),
    'user.max_user_namespaces=10000',
  ];
  return { reason: `user namespaces do not work here (${lastLine(result)})`, remedy: lasting(switches) };
}

function userNamespaceObstacle(): { reason: string; remedy: string } | undefined {
  const rangesIn = (file: string): string[][] =>
    lines(unlessMissing(() => readFileSync(file, 'utf8')) ?? '').map((line) => line.split(':'));
  const ranges = ['/etc/subuid', '/etc/subgid'].map(rangesIn);
  const isOurs = ([owner, , count]: string[]): boolean =>
    (owner === userName() || owner === String(userId)) && Number(count) >= 65_535;
  if (!hasProgram('newuidmap')) return { reason: 'uidmap is not installed', remedy: installCommand(['uidmap']) };
  if (ranges.every((file) => file.some(isOurs))) return undefined;
  const start = Math.max(100_000, ...ranges.flat().map(([, first, count]) => Number(first) + Number(count) || 0));
  const free = `${start}-${start + 65_535}`;
  return {
    reason: `${userName()} has no subordinate ids`,
    remedy: `sudo usermod --add-subuids ${free} --add-subgids ${free} ${userName()}`,
  };
}

async function probe(task: Task, workspace: Workspace, privilege: Privilege): Promise<RunResult> {
  const { directory } = storeOf(workspace, privilege);
  // Roots hold set-uid programs, which other users must not reach.
  makeDirectory(workspace.cache);
  makeDirectory(directory, 0o700);
  const slot = await claimDirectory(join(directory, 'work'));
  try {
    const namespaces = ['unshare', '--mount', '--pid', '--fork', '--mount-proc', '--uts', '--ipc'];
    const command = [
      ...(await privilegePrefix(task, privilege)),
      ...namespaces,
      'sh',
      asset('chroot/sandbox/probe.sh'),
      slot.path,
      privilege,
    ];
    return await attempt({ ...task, emit: () => {} }, command, { stdout: 'capture' });
  } finally {
    removeTree(slot.path);
    slot.release();
  }
}

function withOverlay(workspace: Workspace, privilege: Privilege, result: RunResult, fallbacks: string[]): Isolation {
  const store = storeOf(workspace, privilege);
  const options = result.stdout.trim();
  if (options && workspace.settings.overlay) return { ...store, overlayOptions: options, fallbacks };
  const reason = workspace.settings.overlay
    ? `overlayfs does not work in ${workspace.cache}`
    : 'the overlay setting is off';
  return {
    ...store,
    overlayOptions: undefined,
    fallbacks: [...fallbacks, `copying the build root, because ${reason}`],
  };
}

function lastLine({ tail }: RunResult): string {
  return lines(tail).at(-1) ?? 'no reason given';
}
