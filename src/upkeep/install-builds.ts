import { allNeeds, orderGraph, reachable, type Node } from '../bulk/graph.js';
import { latestBuild } from '../pipeline/built.js';
import type { Run } from '../pipeline/events.js';
import { runTable } from '../pipeline/loop.js';
import { BUILD_PHASES, unattended } from '../pipeline/phases.js';
import type { Task } from '../processes/task.js';
import { rebuildCauses } from '../rebuilds/staleness.js';
import { unservedReason } from '../recipe/recipe.js';
import type { Workspace } from '../settings/workspace.js';
import { SwirlError } from '../text/errors.js';

export interface DueBuild {
  node: Node;
  /** Empty for one that is not built at all. */
  rebuildFor: string[];
}

/** What has to be built before these swirls' packages can be installed, in order. */
export async function dueBuilds(task: Task, workspace: Workspace, wanted: readonly Node[]): Promise<DueBuild[]> {
  const due = new Map<Node, string[]>();
  const needed = new Set(wanted);
  for (const node of needed) {
    const { recipe, error, swirl } = node;
    if (!recipe || error) throw error;
    const unserved = unservedReason(recipe);
    if (unserved) throw new SwirlError(`${swirl.label} cannot be installed here: ${unserved}`);
    const rebuildFor = await rebuildCauses(task, workspace, recipe, 'cached');
    if (rebuildFor.length > 0 || !latestBuild(workspace, recipe)) due.set(node, rebuildFor);
    for (const need of due.has(node) ? allNeeds(node) : node.runNeeds) needed.add(need);
  }
  return orderGraph([...reachable(wanted, allNeeds)]).nodes.flatMap((node) => {
    const rebuildFor = due.get(node);
    return rebuildFor ? { node, rebuildFor } : [];
  });
}

/** Builds what is due for one swirl, up to the first failure. */
export async function buildDue(run: Run, builds: readonly DueBuild[]): Promise<boolean> {
  for (const { node, rebuildFor } of builds) {
    const options = { rebuildFor, unlessBuilt: true };
    const outcome = await runTable({ ...run, shells: false }, node.swirl, unattended(BUILD_PHASES), options);
    run.signal.throwIfAborted();
    run.sink({ type: 'outcome', outcome }, node.swirl);
    if (outcome.error) return false;
  }
  return true;
}
