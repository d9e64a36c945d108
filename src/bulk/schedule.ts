import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { blocked, outcomeOf, unserved, withTask, type Outcome, type Run } from '../pipeline/events.js';
import { alreadyBuilt } from '../pipeline/built.js';
import { runTable } from '../pipeline/loop.js';
import { BUILD_PHASES, unattended } from '../pipeline/phases.js';
import type { Environment } from '../processes/process.js';
import { rebuildCauses } from '../rebuilds/staleness.js';
import { defaultJobs } from '../recipe/shell.js';
import { allBuildRecords } from '../repository/records.js';
import { explain, SwirlError } from '../text/errors.js';
import { dependentsOf, type Graph, type Node } from './graph.js';
import type { PlanItem } from './plan.js';

export interface ScheduleOptions {
  jobs: number;
  failFast: boolean;
}

/** What is done with each swirl whose turn it is. */
export interface Work {
  perform(run: Run, item: PlanItem, preset: Environment): Promise<Outcome>;
  /** A failure leaves the earlier packages in place, so what needs them can go on. */
  outlivesFailures?: boolean;
}

const building: Work = {
  async perform(run, { node, action }, preset) {
    const { workspace } = run;
    const { swirl, recipe } = node;
    // Only now, as what it needs may just have changed.
    const rebuildFor = recipe
      ? await withTask(run, swirl, (task) => rebuildCauses(task, workspace, recipe, 'current'))
      : [];
    const kept = action === 'check' && rebuildFor.length === 0 && recipe && alreadyBuilt(workspace, recipe);
    return kept || runTable(run, swirl, unattended(BUILD_PHASES), { preset, rebuildFor });
  },
};

/** The outcome of an item that needs no building. */
export function settledOutcome({ workspace }: Run, { node, action }: PlanItem): Outcome | undefined {
  if (action === 'fail')
    return outcomeOf(node.swirl, node.recipe, {
      name: node.name,
      outcome: 'failed',
      phase: 'recipe',
      error: node.error,
    });
  if (action === 'skip' && node.recipe) return unserved(node.recipe);
  return action === 'keep' && node.recipe ? alreadyBuilt(workspace, node.recipe) : undefined;
}

/** Carries out a plan, `jobs` swirls at a time. Gives an outcome for every item, in the plan's order. */
export async function runPlan(
  run: Run,
  graph: Graph,
  plan: readonly PlanItem[],
  { jobs, failFast }: ScheduleOptions,
  { perform, outlivesFailures }: Work = building,
): Promise<Outcome[]> {
  const stop = new AbortController();
  const signal = AbortSignal.any([run.signal, stop.signal]);
  setMaxListeners(0, signal);
  const items = new Map(plan.map((item) => [item.node, item]));
  const needsOf = (node: Node): Node[] => graph.waitsFor.get(node)?.filter((need) => items.has(need)) ?? [];
  const dependents = dependentsOf([...items.keys()], needsOf);
  const urgency = longestChains(run, plan, dependents);
  const outcomes = new Map<Node, Outcome>();
  const running = new Set<Promise<void>>();
  const ready: Node[] = [];
  const unblocked = [...items.keys()].filter((node) => needsOf(node).length === 0);
  let stoppedBy: string | undefined;

  const settle = (node: Node, outcome: Outcome): void => {
    outcomes.set(node, outcome);
    run.sink({ type: 'outcome', outcome }, node.swirl);
    if (failFast && outcome.outcome === 'failed' && !stoppedBy) {
      stoppedBy = outcome.name;
      stop.abort(new SwirlError(`stopped, because ${outcome.name} failed`));
    }
    unblocked.push(
      ...(dependents.get(node) ?? []).filter((dependent) => needsOf(dependent).every((need) => outcomes.has(need))),
    );
  };
  const skipped = (node: Node, culprit: string | undefined): Outcome =>
    outcomeOf(node.swirl, node.recipe, { outcome: 'skipped', culprit });
  const withoutBuilding = (node: Node): Outcome | undefined =>
    settledOutcome(run, items.get(node) as PlanItem) ??
    blocked(node.swirl, node.recipe, outlivesFailures ? [] : needsOf(node).map((need) => outcomes.get(need)));
  const build = async (node: Node, sharers: number): Promise<Outcome> => {
    if (signal.aborted) return skipped(node, stoppedBy);
    const preset = { MAKE_JOBS: defaultJobs(Math.ceil(availableParallelism() / sharers)) };
    const alone = { ...run, signal, interactive: false, shells: false };
    const outcome = await perform(alone, items.get(node) as PlanItem, preset).catch((error: unknown) =>
      outcomeOf(node.swirl, node.recipe, { outcome: 'failed', phase: 'prepare', error: explain(error) }),
    );
    return signal.aborted && outcome.error === signal.reason
      ? { ...outcome, outcome: 'skipped', error: undefined, phase: undefined, culprit: stoppedBy }
      : outcome;
  };

  while (outcomes.size < plan.length) {
    // Settling one may add more to this list.
    for (const node of unblocked) {
      const outcome = withoutBuilding(node);
      if (outcome) settle(node, outcome);
      else ready.push(node);
    }
    unblocked.length = 0;
    ready.sort((a, b) => (urgency.get(b) ?? 0) - (urgency.get(a) ?? 0));
    const sharers = Math.min(jobs, running.size + ready.length);
    for (const node of ready.splice(0, jobs - running.size)) {
      const work: Promise<void> = build(node, sharers).then(
        (outcome) => void (running.delete(work), settle(node, outcome)),
      );
      running.add(work);
    }
    if (running.size > 0) await Promise.race(running);
  }
  return plan.flatMap(({ node }) => outcomes.get(node) ?? []);
}

/** For each swirl, its last build time plus that of the longest chain that waits for it. */
function longestChains(
  { workspace }: Run,
  plan: readonly PlanItem[],
  dependents: ReadonlyMap<Node, readonly Node[]>,
): Map<Node, number> {
  const known = new Map(
    [...allBuildRecords(workspace.repository)].map(([stem, { seconds }]) => [stem.split('_')[0], seconds]),
  );
  const chains = new Map<Node, number>();
  for (const { node, action } of plan.toReversed()) {
    const after = (dependents.get(node) ?? []).reduce(
      (longest, dependent) => Math.max(longest, chains.get(dependent) ?? 0),
      0,
    );
    chains.set(node, after + (action === 'build' ? (known.get(node.name) ?? 1) : 0));
  }
  return chains;
}
