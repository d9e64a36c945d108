import { basename } from 'node:path';
import { redactEvent, startTask, type Task, type TaskEvent } from '../processes/task.js';
import type { CheckFinding } from '../text/finding.js';
import { unservedReason, type Recipe } from '../recipe/recipe.js';
import type { Swirl } from '../recipe/swirl.js';
import type { Workspace } from '../settings/workspace.js';
import type { SwirlError } from '../text/errors.js';

export interface PhaseTime {
  readonly name: string;
  readonly seconds: number;
}

/** How one swirl fared. */
export interface Outcome {
  readonly swirl: Swirl;
  readonly name: string;
  readonly version?: string | undefined;
  readonly outcome: 'built' | 'up-to-date' | 'failed' | 'skipped';
  /** Milliseconds since 1970. */
  readonly startedAt: number;
  /** When `masstest --test` began its tests, which wait for all builds. */
  readonly testedAt?: number | undefined;
  readonly seconds: number;
  readonly phases: readonly PhaseTime[];
  readonly packages: readonly string[];
  readonly findings: readonly CheckFinding[];
  readonly log?: string | undefined;
  /** Where and why it failed. */
  readonly phase?: string | undefined;
  readonly error?: SwirlError | undefined;
  /** The name of the swirl whose failure made this one be skipped. */
  readonly culprit?: string | undefined;
  /** Why it was skipped, if that is no fault: it is not for this architecture. */
  readonly reason?: string | undefined;
  /** The machine that built it, if that was another. */
  readonly host?: string | undefined;
  /** Up to date by version, though the swirl's files have changed. */
  readonly changed?: boolean | undefined;
}

export type BuildEvent =
  | TaskEvent
  | { type: 'start'; recipe: Recipe }
  | { type: 'phase'; name: string }
  | { type: 'phase-end'; name: string; seconds: number; note: string; ok: boolean }
  | { type: 'outcome'; outcome: Outcome };

/** Every output format is a view of these events. `swirl` is absent from those that concern the whole run. */
export type Sink = (event: BuildEvent, swirl?: Swirl) => void;

/** One invocation of the program. */
export interface Run {
  readonly workspace: Workspace;
  readonly signal: AbortSignal;
  /** Whether a hook may ask a question. */
  readonly interactive: boolean;
  /** Whether a failure may open a shell. */
  readonly shells: boolean;
  readonly sink: Sink;
}

/** For work on a swirl that is no phase of its build. */
export async function withTask<T>(run: Run, swirl: Swirl, work: (task: Task) => Promise<T>): Promise<T> {
  const task = startTask({ ...run, emit: (event) => run.sink(redactEvent(event), swirl) });
  return work(task).finally(task.finish);
}

export function isFailure({ outcome, reason }: Outcome): boolean {
  return outcome === 'failed' || (outcome === 'skipped' && !reason);
}

/** The outcome of a swirl that is not for the target's architecture; `undefined` if it is. */
export function unserved(recipe: Recipe): Outcome | undefined {
  const reason = unservedReason(recipe);
  return reason ? outcomeOf(recipe.swirl, recipe, { outcome: 'skipped', reason }) : undefined;
}

/** The outcome of a swirl that cannot be built because of how others fared; `undefined` if it can. */
export function blocked(
  swirl: Swirl,
  recipe: Recipe | undefined,
  needs: readonly (Outcome | undefined)[],
): Outcome | undefined {
  const failure = needs.find((need) => need && isFailure(need));
  if (failure)
    return outcomeOf(swirl, recipe, {
      outcome: 'skipped',
      culprit: failure.outcome === 'failed' ? failure.name : failure.culprit,
    });
  const absent = needs.find((need) => need?.reason);
  return (
    absent && outcomeOf(swirl, recipe, { outcome: 'skipped', reason: `it needs ${absent.name}, which is skipped` })
  );
}

export function outcomeOf(
  swirl: Swirl,
  recipe: Recipe | undefined,
  facts: Partial<Outcome> & Pick<Outcome, 'outcome'>,
): Outcome {
  const name = recipe?.PKGNAME ?? basename(swirl.directory);
  return {
    swirl,
    name,
    version: recipe?.version,
    startedAt: Date.now(),
    seconds: 0,
    phases: [],
    packages: [],
    findings: [],
    ...facts,
  };
}
