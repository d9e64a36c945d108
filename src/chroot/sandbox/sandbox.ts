import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PassThrough } from 'node:stream';
import { aptSetup, localMirrors, writeAptSetup } from '../../apt/setup.js';
import { asset } from '../../files/assets.js';
import { makeDirectory } from '../../files/files.js';
import { proxyVariables } from '../../host/proxies.js';
import { tryLock, type Lock } from '../../processes/lock.js';
import { attempt, type RunResult } from '../../processes/process.js';
import { claimDirectory, type Claim } from '../../processes/scratch.js';
import type { Task } from '../../processes/task.js';
import type { Workspace } from '../../settings/workspace.js';
import { discardSlot, type Entry } from '../store/store.js';
import { personality } from './architectures.js';
import { privilegePrefix, type Isolation } from './isolation.js';

export interface Sandbox {
  readonly workspace: Workspace;
  readonly isolation: Isolation;
}

export interface SandboxJob {
  /** A script in `jobs/`. */
  name: string;
  /** The directories that make up the root, top first. */
  stack: readonly Entry[];
  /** The root's apt sources. */
  sources: readonly string[];
  variables?: Record<string, string>;
  /** Files to put in the slot. */
  files?: Record<string, string>;
  /** Directories of the store that the job writes to, which `clean` must leave alone meanwhile. By default, the downloaded packages. */
  uses?: readonly string[];
  /** Paths of the host that the root may read. */
  shared?: readonly string[];
  prepare?(slot: string): void;
}

/** Where a root has the files that configure its apt. */
const APT_SETUP = '/etc/apt/swirlbuild';

/**
 * Runs a job in a slot: a private directory through which its input and results pass.
 * The slot is discarded after `finish`, unless that adopts it into the store.
 */
export async function runJob<T>(
  task: Task,
  sandbox: Sandbox,
  job: SandboxJob,
  finish: (result: RunResult, slot: Claim) => T | Promise<T>,
): Promise<T> {
  const { isolation } = sandbox;
  const slot = await claimDirectory(join(isolation.directory, 'work'));
  const lifeline = new PassThrough();
  const cut = (): void => void lifeline.end();
  task.signal.addEventListener('abort', cut);
  const held: (Lock | undefined)[] = [];
  try {
    for (const name of job.uses ?? [debsDirectory(sandbox)]) {
      makeDirectory(join(isolation.directory, name));
      held.push(await tryLock(join(isolation.directory, name), 'shared', task));
    }
    const files = {
      environment: environment(sandbox, job),
      'apt-paths': asLines([...localMirrors(job.sources), ...(job.shared ?? [])]),
      ...job.files,
    };
    for (const [name, content] of Object.entries(files)) {
      makeDirectory(dirname(join(slot.path, name)));
      writeFileSync(join(slot.path, name), content);
    }
    writeAptSetup(join(slot.path, 'apt'), await aptSetup(task, job.sources, APT_SETUP));
    job.prepare?.(slot.path);
    const command = [
      ...(await privilegePrefix(task, isolation.privilege)),
      'sh',
      asset('chroot/sandbox/supervise.sh'),
      slot.path,
      job.name,
    ];
    return await finish(await attempt(task, command, { input: lifeline, selfEnding: true }), slot);
  } finally {
    task.signal.removeEventListener('abort', cut);
    for (const lock of held) lock?.release();
    discardSlot(slot);
  }
}

function asLines(items: readonly string[]): string {
  return items.map((item) => `${item.replaceAll('\n', ' ')}\n`).join('');
}

function debsDirectory({ workspace: { target } }: Sandbox): string {
  return `debs/${target.suite}-${target.arch}`;
}

function environment(sandbox: Sandbox, job: SandboxJob): string {
  const { isolation, workspace } = sandbox;
  const { target, settings, repository } = workspace;
  const variables = {
    ...proxyVariables(),
    APT_SETUP,
    SUITE: target.suite,
    ARCH: target.arch,
    PERSONALITY: personality(target.arch),
    LOWER: job.stack.map(({ kind, id }) => `${kind}/${id}/rootfs`).join(':'),
    OVERLAY_OPTIONS: isolation.overlayOptions ?? '',
    DEBS: `${debsDirectory(sandbox)}/files`,
    REPOSITORY: repository,
    OFFLINE: settings.offline ? 'yes' : '',
    DEB_BUILD_PROFILES: process.env.DEB_BUILD_PROFILES ?? '',
    ...job.variables,
  };
  return asLines(Object.entries(variables).map(([name, value]) => `${name}=${value}`));
}
