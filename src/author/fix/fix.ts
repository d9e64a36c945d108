import { join } from 'node:path';
import { InstallFailure } from '../../chroot/store/layers.js';
import { LOCKS_DIRECTORY } from '../../packaging/plan.js';
import { collectSums, writeLocks } from '../../pipeline/checksum.js';
import { BuildFailure } from '../../pipeline/diagnosis/diagnosis.js';
import type { Outcome, Run } from '../../pipeline/events.js';
import { alreadyBuilt } from '../../pipeline/built.js';
import type { Task } from '../../processes/task.js';
import type { Recipe } from '../../recipe/recipe.js';
import { formatChecksums, readChecksums } from '../../source/checksums.js';
import { isDependencyFile } from '../../source/distfiles.js';
import { FULL_DISK_HINT, SwirlError } from '../../text/errors.js';
import { describeEdit, type Finding } from '../../text/finding.js';
import { secondsSince } from '../../text/units.js';
import { playRound, type Round } from './round.js';
import { Workbench, type Repair } from './workbench.js';

const MOST_ROUNDS = 15;

export interface Fixing {
  outcome: Outcome;
  repairs: readonly Repair[];
  workbench: Workbench;
}

/** Told of each round as it ends: whether it got a working package, and the cause and the edit if not. */
export type RoundReport = (number: number, works: boolean, text: string) => void;

const keyOf = ({ edit }: Repair): string => describeEdit(edit);
const changesDownloads = ({ edit }: Repair): boolean =>
  'variable' in edit && ['SOURCE', 'VENDOR'].includes(edit.variable);

/** Builds, works out what is wrong, edits the swirl and goes again. It publishes only a package that works. */
export async function fixSwirl(run: Run, task: Task, recipe: Recipe, report: RoundReport): Promise<Fixing> {
  const startedAt = Date.now();
  const workbench = new Workbench(recipe);
  const published = alreadyBuilt(run.workspace, recipe);
  const tried = new Set<string>();
  const isUntried = ({ edit }: Finding): boolean => !edit || !tried.has(describeEdit(edit));
  // The edits that are known to have helped, those on trial, and the round that asked for the latter.
  let kept: Repair[] = [];
  let onTrial: Repair[] = [];
  let previous: Round | undefined;

  const isChanged = (): boolean => published?.changed === true || kept.length + onTrial.length > 0;
  const write = (): void =>
    workbench.apply([...(published && isChanged() ? [nextRevision(run, recipe)] : []), ...kept, ...onTrial]);
  const takeBack = (): void => {
    if (onTrial.some(changesDownloads)) restoreDownloads(workbench);
    onTrial = [];
    write();
  };

  try {
    write();
    for (let number = 1; ; number++) {
      let round: Round = await playRound(run, recipe.swirl, { isUntried, publishes: !published || isChanged() });
      run.signal.throwIfAborted();
      const hasWorked = !round.outcome.error && round.repairs.length === 0;
      const undone = previous && !hasWorked ? objectionTo(onTrial, previous, round) : undefined;
      if (undone && previous) {
        takeBack();
        const { outcome, repairs } = previous;
        const error = outcome.error instanceof BuildFailure ? outcome.error.advising(isUntried) : outcome.error;
        round = { ...previous, outcome: { ...outcome, error }, repairs: repairs.filter(isUntried) };
      }
      kept = [...kept, ...onTrial];
      const mild = round.repairs.filter(({ isLastResort }) => !isLastResort);
      onTrial =
        number >= MOST_ROUNDS
          ? []
          : [...new Map((mild.length > 0 ? mild : round.repairs).map((repair) => [keyOf(repair), repair])).values()];

      if (onTrial.some(({ edit }) => 'add' in edit && edit.add === 'nocheck')) {
        const needless = kept.filter((repair) => repair.isForTests && !changesDownloads(repair));
        // The build may turn out to want one of them for itself.
        for (const repair of needless) tried.delete(keyOf(repair));
        kept = kept.filter((repair) => !needless.includes(repair));
      }
      const said = onTrial.map((repair) => `${describeEdit(repair.edit)}: ${repair.message}`);
      const verdict = hasWorked
        ? 'the package installs, and its commands start'
        : (round.outcome.error?.message ?? 'going on without');
      report(number, hasWorked, [undone, ...(said.length > 0 ? said : [verdict])].filter(Boolean).join('; '));
      // A round that asked for edits published nothing, so one more has to.
      if (onTrial.length === 0 && (hasWorked || round.outcome.error || number >= MOST_ROUNDS)) {
        if (hasWorked && round.test && !workbench.read('test')) workbench.write('test', Buffer.from(round.test), 0o755);
        const outcome = conclusion(round, hasWorked, published);
        return { outcome: { ...outcome, startedAt, seconds: secondsSince(startedAt) }, repairs: kept, workbench };
      }
      for (const repair of onTrial) tried.add(keyOf(repair));
      previous = round;
      write();
      if (onTrial.some(changesDownloads)) await renewDownloads(run, task, workbench);
    }
  } catch (error) {
    if (workbench.isOurs) takeBack();
    if (kept.length > 0)
      task.emit({ type: 'notice', text: `these edits stay in ${recipe.swirl.label}: ${kept.map(keyOf).join('; ')}` });
    throw error;
  } finally {
    for (const { edit, message } of kept.filter(({ isLastResort }) => isLastResort))
      task.emit({ type: 'warning', text: `a last resort was taken. ${describeEdit(edit)}: ${message}.` });
  }
}

/** Why the edits that one round asked for are taken back after the next, if they are. */
function objectionTo(edits: readonly Repair[], before: Round, after: Round): string | undefined {
  const { error, phase = '' } = after.outcome;
  // No edit is to blame for these, and no other would help.
  const isBeyondEdits =
    error instanceof InstallFailure || error?.hint === FULL_DISK_HINT || ['publish', 'postbuild'].includes(phase);
  if (edits.length === 0 || isBeyondEdits) return undefined;
  if (error && !['build', 'trial'].includes(phase)) return `that is taken back, as then ${error.message}`;
  // A wrong guess still takes its "not found" out of the log.
  const wasWrongGuess =
    edits.every(({ isGuess }) => isGuess) &&
    after.ending === before.ending &&
    after.repairs.every((repair) => before.repairs.map(keyOf).includes(keyOf(repair)));
  return wasWrongGuess || after.signature === before.signature ? 'that did not help, and is taken back' : undefined;
}

function conclusion({ outcome }: Round, hasWorked: boolean, published: Outcome | undefined): Outcome {
  if (hasWorked) return outcome.packages.length === 0 && published ? published : outcome;
  const endless = new SwirlError(`the swirl still needs edits after ${MOST_ROUNDS} rounds`, {
    hint: 'Run the command again to go on.',
  });
  return outcome.error ? outcome : { ...outcome, outcome: 'failed', phase: 'trial', error: endless };
}

/** The first REVISION that the repository does not have. */
function nextRevision({ workspace }: Run, recipe: Recipe): Repair {
  let { REVISION } = recipe;
  const upstream = recipe.localVersion.slice(0, -REVISION.length);
  do
    REVISION = /\d$/.test(REVISION)
      ? REVISION.replace(/\d+$/, (digits) => String(BigInt(digits) + 1n))
      : `${REVISION}1`;
  while (alreadyBuilt(workspace, { ...recipe, localVersion: upstream + REVISION }));
  return { severity: 'note', message: 'the swirl is published', edit: { variable: 'REVISION', set: REVISION } };
}

/** Adds the new downloads to the checksum file. What it lists already stays, so that a changed file is still refused. */
async function renewDownloads(run: Run, task: Task, workbench: Workbench): Promise<void> {
  const { swirl } = workbench.recipe;
  const { outcome, sums } = await collectSums(run, task, swirl, { purpose: 'renew' });
  if (outcome.error) return;
  const before = [...(readChecksums(swirl, () => {}) ?? [])].filter(
    ([name]) => sums.digests.has(name) && !isDependencyFile(name),
  );
  for (const name of sums.locks.keys()) workbench.remember(join(LOCKS_DIRECTORY, name));
  writeLocks(swirl, sums.locks);
  workbench.write('checksum', Buffer.from(formatChecksums(new Map([...sums.digests, ...before]))));
}

function restoreDownloads(workbench: Workbench): void {
  for (const [name, content] of workbench.originals)
    if (name === 'checksum' || name.startsWith(`${LOCKS_DIRECTORY}/`)) workbench.write(name, content);
}
