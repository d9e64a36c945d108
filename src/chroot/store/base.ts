import { statSync } from 'node:fs';
import { unescape } from 'node:querystring';
import {
  backportsSource,
  distributionSources,
  identifySources,
  Unreachable,
  withExtraSources,
} from '../../apt/mirrors.js';
import { addressOf, localPath, parseSourceLine } from '../../debian/sources-list.js';
import { isFile } from '../../files/files.js';
import { keyOf } from '../../files/hash.js';
import { withLock } from '../../processes/lock.js';
import type { Task } from '../../processes/task.js';
import type { Workspace } from '../../settings/workspace.js';
import { splitLogin } from '../../text/credentials.js';
import { errorMessage } from '../../text/errors.js';
import { lines } from '../../text/text.js';
import type { Sandbox } from '../sandbox/sandbox.js';
import { nearestState, readState, targetDirectory, writeState, type State } from './base-states.js';
import { flavours, renewBase, type Flavour } from './renewal.js';
import { holdEntry, type Entry } from './store.js';

/** A base with the package lists that go with it, held until released. */
export interface Base {
  readonly state: State;
  /** As in the state, but with their logins. */
  readonly sources: readonly string[];
  readonly base: Entry;
  readonly lists: Entry;
  release(): void;
}

const runStarted = Date.now();

/** The current base for the target, made if there is none and updated if it was last checked before `freshSince`. */
export async function acquireBase(
  task: Task,
  sandbox: Sandbox,
  flavour: Flavour,
  freshSince = defaultFreshness(sandbox),
): Promise<Base> {
  const family = familyOf(sandbox.workspace, flavour);
  try {
    return await acquireFromMirror(task, sandbox, flavour, family, freshSince);
  } catch (error) {
    const state = error instanceof Unreachable ? nearestState(sandbox.isolation, family) : undefined;
    const spare = state && (await hold(task, sandbox, state, state.sources));
    if (!spare) throw error;
    task.emit({ type: 'warning', text: `${errorMessage(error)}; going on with the cached root of another mirror` });
    return spare;
  }
}

export function familyOf({ settings, target }: Workspace, flavour: Flavour): string {
  const extras = lines(settings.extraSources)
    .map((line) => splitLogin(line).url)
    .join('\n');
  return `${target.suite}-${target.arch}-${flavour}-${keyOf(flavours[flavour], extras).slice(0, 8)}`;
}

async function acquireFromMirror(
  task: Task,
  sandbox: Sandbox,
  flavour: Flavour,
  family: string,
  freshSince: number,
): Promise<Base> {
  const { workspace, isolation } = sandbox;
  const { settings, target } = workspace;
  const distribution = await distributionSources(task, workspace, target.suite);
  const sources = withExtraSources(distribution, settings);
  const name = `${family}-${identifySources(distribution)}`;
  const mirrors = keyOf(
    sources.map((line) => splitLogin(line).url),
    localStamps(sources),
    backportsSource(distribution).length,
  );
  const holdCurrent = (): Promise<Base | undefined> => hold(task, sandbox, readState(isolation, name), sources);
  const isFresh = ({ state }: Base): boolean =>
    settings.offline || (state.checkedAt >= freshSince && state.mirrors === mirrors);

  const ready = await holdCurrent();
  if (ready && settings.offline && ready.state.mirrors !== mirrors) {
    const text = "the root's sources have changed, but --offline keeps its package lists as they are";
    task.emit({ type: 'warning', text });
  }
  if (ready && isFresh(ready)) return ready;
  ready?.release();

  return withLock(
    task,
    targetDirectory(isolation, name),
    `another run to prepare the ${target.suite} root`,
    async () => {
      const current = await holdCurrent();
      if (current && isFresh(current)) return current;
      if (settings.offline) {
        throw new Unreachable(
          `there is no ${target.suite}/${target.arch} ${flavour} root yet, and --offline forbids making one`,
          {
            hint: 'Run once without --offline.',
          },
        );
      }
      try {
        const renewed = await renewBase(task, sandbox, { flavour, distribution, sources, current });
        const { base, lists, files } = renewed;
        const state = {
          base: base.id,
          lists: lists.id,
          sources: sources.map((line) => splitLogin(line).url),
          mirrors,
          checkedAt: Date.now(),
          files,
        };
        writeState(isolation, name, state);
        current?.release();
        return pair(state, sources, base, lists);
      } catch (error) {
        if (!current || task.signal.aborted) {
          current?.release();
          throw error;
        }
        task.emit({ type: 'warning', text: `${errorMessage(error)}; going on with the cached root` });
        return current;
      }
    },
  );
}

function defaultFreshness({ workspace: { settings } }: Sandbox): number {
  return settings.refresh ? runStarted : Math.min(runStarted, Date.now() - settings.refreshAfter * 1000);
}

/** A source on this machine costs nothing to look at, so a change to it need not wait for the daily check. */
function localStamps(sourceLines: readonly string[]): unknown[] {
  const indexes = ['InRelease', 'Release', 'Packages', 'Packages.gz', 'Packages.xz'];
  return sourceLines
    .flatMap((line) => parseSourceLine(line) ?? [])
    .flatMap((source) => [
      // The URI itself may be a list of mirrors.
      ...(localPath(source.uri)
        ? [localPath(source.uri) ?? '', ...indexes.map((name) => addressOf(source) + name)]
        : []),
      ...(source.options['signed-by']?.split(',').map(unescape) ?? []),
    ])
    .map((path) => isFile(path) && statSync(path).mtimeMs);
}

function pair(state: State, sources: readonly string[], base: Entry, lists: Entry): Base {
  return { state, sources, base, lists, release: () => [base, lists].forEach((entry) => entry.release()) };
}

async function hold(
  task: Task,
  { isolation }: Sandbox,
  state: State | undefined,
  sources: readonly string[],
): Promise<Base | undefined> {
  if (!state) return undefined;
  const [base, lists] = await Promise.all([
    holdEntry(task, isolation, 'bases', state.base),
    holdEntry(task, isolation, 'lists', state.lists),
  ]);
  if (base && lists) return pair(state, sources, base, lists);
  (base ?? lists)?.release();
  return undefined;
}
