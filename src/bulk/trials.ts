import type { Outcome, Run } from '../pipeline/events.js';
import { runTable } from '../pipeline/loop.js';
import { TRIAL_PHASES } from '../pipeline/phases/trial.js';
import { mapConcurrently } from '../processes/concurrency.js';
import type { ScheduleOptions } from './schedule.js';

/** Tries each package in a minimal root. This comes after all builds, as packages may need each other at run time. */
export function tryPackages(
  run: Run,
  outcomes: readonly Outcome[],
  { jobs, failFast }: ScheduleOptions,
): Promise<Outcome[]> {
  let hasFailed = outcomes.some(({ outcome }) => outcome === 'failed');
  return mapConcurrently(outcomes, jobs, async (before) => {
    if (before.packages.length === 0 || run.signal.aborted || (failFast && hasFailed)) return before;
    const trial = await runTable({ ...run, interactive: false, shells: false }, before.swirl, TRIAL_PHASES, {
      appendLog: true,
    });
    const merged = {
      ...before,
      log: trial.log,
      findings: [...before.findings, ...trial.findings],
      seconds: before.seconds + trial.seconds,
      testedAt: trial.startedAt,
      phases: [...before.phases, ...trial.phases],
    };
    const outcome: Outcome = trial.error
      ? { ...merged, outcome: 'failed', phase: trial.phase, error: trial.error }
      : merged;
    hasFailed ||= trial.error !== undefined;
    run.sink({ type: 'outcome', outcome }, outcome.swirl);
    return outcome;
  });
}
