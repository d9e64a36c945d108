import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { debianSources } from '../apt/host-sources.js';
import { errorMessage, SwirlError } from '../system/errors.js';
import { listDirectory, readRecord, writeRecord } from '../system/files.js';
import { keyOf } from '../system/hash.js';
import { withLock } from '../system/lock.js';
import { toolFailure } from '../system/process.js';
import type { Task } from '../system/task.js';
import { lines } from '../system/text.js';
import type { Store } from './isolation.js';
import { runJob, type Sandbox } from './sandbox.js';
import { adoptSlot, holdEntry, type Entry } from './store.js';

const flavours = {
  build: { VARIANT: 'buildd', INCLUDE: 'debhelper,fakeroot,eatmydata,ccache' },
  /** For trying packages: no build tools, so that a missing run-time dependency shows. */
  minimal: { VARIANT: 'minbase', INCLUDE: '' },
};
export type Flavour = keyof typeof flavours;

const stateSchema = z.object({
  base: z.string(),
  lists: z.string(),
  sources: z.array(z.string()),
  mirrors: z.string(),
  checkedAt: z.number(),
});
type State = z.output<typeof stateSchema>;

/** A base with the package lists that go with it, held until released. */
export interface Base {
  readonly state: State;
  readonly base: Entry;
  readonly lists: Entry;
  release(): void;
}

const NETWORK_HINT = "Check the network and the mirror: 'apt-get update' has to work on this machine.";
const runStarted = Date.now();

export function currentStates({ directory }: Store): State[] {
  const targets = join(directory, 'targets');
  return listDirectory(targets).flatMap((name) => readRecord(join(targets, name, 'state.json'), stateSchema) ?? []);
}

/** The current base for the target, made if there is none and updated if it was last checked before `freshSince`. */
export async function acquireBase(
  task: Task,
  sandbox: Sandbox,
  flavour: Flavour,
  freshSince = defaultFreshness(sandbox),
): Promise<Base> {
  const { settings, target } = sandbox.workspace;
  const name = `${target.suite}-${target.arch}-${flavour}-${keyOf(flavours[flavour], settings.extraSources).slice(0, 8)}`;
  const directory = join(sandbox.isolation.directory, 'targets', name);
  const stateFile = join(directory, 'state.json');
  const holdCurrent = (): Promise<Base | undefined> => hold(task, sandbox, readRecord(stateFile, stateSchema));
  const isFresh = ({ state }: Base): boolean =>
    settings.offline || (state.checkedAt >= freshSince && state.mirrors === mirrorsKey(sandbox));

  const ready = await holdCurrent();
  if (ready && isFresh(ready)) return ready;
  ready?.release();

  return withLock(task, directory, `another run to prepare the ${target.suite} root`, async () => {
    const current = await holdCurrent();
    if (current && isFresh(current)) return current;
    if (settings.offline) {
      throw new SwirlError(`there is no ${target.suite}/${target.arch} root yet, and --offline forbids making one`, {
        hint: 'Run once without --offline.',
      });
    }
    try {
      const renewed = await renew(task, sandbox, flavour, current);
      writeRecord(stateFile, renewed.state);
      current?.release();
      return renewed;
    } catch (error) {
      if (!current || task.signal.aborted) {
        current?.release();
        throw error;
      }
      task.emit({ type: 'warning', text: `${errorMessage(error)}; going on with the cached root` });
      return current;
    }
  });
}

function defaultFreshness({ workspace: { settings } }: Sandbox): number {
  return settings.refresh ? runStarted : Math.min(runStarted, Date.now() - settings.refreshAfter * 1000);
}

function mirrorsKey({ workspace: { settings } }: Sandbox): string {
  return keyOf(settings.mirror, settings.securityMirror);
}

function pair(state: State, base: Entry, lists: Entry): Base {
  return { state, base, lists, release: () => [base, lists].forEach((entry) => entry.release()) };
}

async function hold(task: Task, { isolation }: Sandbox, state: State | undefined): Promise<Base | undefined> {
  if (!state) return undefined;
  const [base, lists] = await Promise.all([
    holdEntry(task, isolation, 'bases', state.base),
    holdEntry(task, isolation, 'lists', state.lists),
  ]);
  if (base && lists) return pair(state, base, lists);
  (base ?? lists)?.release();
  return undefined;
}

/** Nothing that exists is changed: builds under way keep the entries that they hold. */
async function renew(task: Task, sandbox: Sandbox, flavour: Flavour, current: Base | undefined): Promise<Base> {
  const { settings, target } = sandbox.workspace;
  const label = `the ${target.suite}/${target.arch} ${flavour} root`;
  const debian = await debianSources(task, settings, target.suite, 'deb');
  const sources = [...debian, ...lines(settings.extraSources)];
  const held: Entry[] = [];
  const make = (
    job: Parameters<typeof runJob>[2],
    failure: string,
    adopt: (slot: string) => ['bases' | 'lists', string],
  ): Promise<Entry> =>
    runJob(task, sandbox, job, async (result, slot) => {
      if (result.status !== 0)
        throw toolFailure(failure, result, current ? NETWORK_HINT : `Check --suite and --arch. ${NETWORK_HINT}`);
      const entry = await adoptSlot(task, sandbox.isolation, slot, ...adopt(slot.path));
      held.push(entry);
      return entry;
    });
  const newBase = (): ['bases', string] => ['bases', randomBytes(6).toString('hex')];

  try {
    task.emit({
      type: 'notice',
      text: current ? `checking ${label} for updates` : `creating ${label} (once; it takes about a minute)`,
    });
    let base =
      current?.base ??
      (await make(
        { name: 'bootstrap', stack: [], sources: debian, variables: flavours[flavour] },
        `cannot create ${label}`,
        newBase,
      ));
    let hasUpdates = false;
    const stack = [...(current ? [current.lists] : []), base];
    const lists = await make(
      { name: 'update-lists', stack, sources },
      'cannot reach the mirror to check for updates',
      (slot) => {
        hasUpdates = /^Inst /m.test(readFileSync(join(slot, 'simulation'), 'utf8'));
        return ['lists', readFileSync(join(slot, 'digest'), 'utf8').slice(0, 20)];
      },
    );
    if (hasUpdates) {
      base = await make(
        { name: 'upgrade', stack: [lists, base], sources, variables: { OVERLAY_OPTIONS: '' } },
        `cannot update ${label}`,
        newBase,
      );
    }
    const state = { base: base.id, lists: lists.id, sources, mirrors: mirrorsKey(sandbox), checkedAt: Date.now() };
    // Held anew, because what this function holds is let go below.
    const renewed = await hold(task, sandbox, state);
    if (!renewed) throw new SwirlError(`${label} vanished from the cache`, { hint: 'Run the command again.' });
    return renewed;
  } finally {
    for (const entry of held) entry.release();
  }
}
