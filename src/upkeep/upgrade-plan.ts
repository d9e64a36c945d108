import type { Installed } from '../apt/installed.js';
import { NowhereToLook } from '../author/releases.js';
import { findUpdate, SITES_AT_ONCE, type Update } from '../author/updates.js';
import { allNeeds, dependentsOf, orderGraph, reachable, type Graph, type Node } from '../bulk/graph.js';
import { compareVersions } from '../debian/version.js';
import { alreadyBuilt } from '../pipeline/built.js';
import { mapConcurrently } from '../processes/concurrency.js';
import type { Task } from '../processes/task.js';
import type { Freshness } from '../rebuilds/catalogue.js';
import { rebuildCauses } from '../rebuilds/staleness.js';
import { unservedReason } from '../recipe/recipe.js';
import type { Package } from '../repository/packages.js';
import { explain, type SwirlError } from '../text/errors.js';
import { nameOf, versionOf } from './selection.js';
import type { Stock } from './stock.js';

export interface Step {
  readonly node: Node;
  /** `check` is a rebuild only if what comes before it calls for one. */
  readonly action: 'bump' | 'build' | 'rebuild' | 'check' | 'install' | 'keep' | 'hold' | 'fail';
  readonly reason: string;
  readonly update?: Update | undefined;
  /** The buildfile cannot be read, or upstream cannot be asked. The action is then what is left to do. */
  readonly error?: SwirlError | undefined;
}

export interface UpgradePlan {
  graph: Graph;
  /** In build order. */
  steps: Step[];
}

export interface Scope {
  /** The swirls to upgrade. */
  chosen: readonly Node[];
  /** Those that are in use, and so are rebuilt if a chosen library changes under them. */
  inUse: readonly Node[];
  installs: boolean;
  freshness: Freshness;
}

export const buildsSomething = ({ action }: Step): boolean => ['bump', 'build', 'rebuild', 'check'].includes(action);

/** The swirl's packages that are newer than the installed ones, or that dpkg has not finished with. */
export function pendingPackages(stock: Stock, node: Node): Package[] {
  const isBehind = (present: Installed, item: Package): boolean =>
    present.name === nameOf(item) && compareVersions(versionOf(item), present.version) >= (present.isWhole ? 1 : 0);
  const installed = stock.installedFrom(node);
  return installed.length === 0
    ? []
    : stock.packagesOf(node).filter((item) => installed.some((present) => isBehind(present, item)));
}

export async function planUpgrade(task: Task, stock: Stock, scope: Scope): Promise<UpgradePlan> {
  const { chosen, inUse } = scope;
  const first = await mapConcurrently(chosen, SITES_AT_ONCE, (node) => decide(task, stock, scope, node, true));
  const steps = new Map(first.map((step) => [step.node, step]));

  const users = dependentsOf(stock.nodes, ({ buildNeeds }) => buildNeeds);
  const changing = new Set(
    first.filter((step) => buildsSomething(step) || step.action === 'install').map(({ node }) => node),
  );
  for (const node of changing) {
    const isBuilt = buildsSomething(steps.get(node) as Step);
    const missing = isBuilt ? allNeeds(node).filter((need) => !steps.has(need)) : [];
    const affected = (users.get(node) ?? []).filter((user) => inUse.includes(user) && !changing.has(user));
    for (const other of [...missing, ...affected]) {
      let step = steps.get(other) ?? (await decide(task, stock, scope, other, false));
      if (missing.includes(other) && buildsSomething(step))
        step = { ...step, reason: `needed by ${node.name}; ${step.reason}` };
      else if (isBuilt && affected.includes(other) && ['keep', 'install'].includes(step.action))
        step = { ...step, action: 'check', reason: `rebuilt if ${node.name} changes a soname` };
      if (!buildsSomething(step)) continue;
      steps.set(other, step);
      changing.add(other);
    }
  }
  const graph = orderGraph([...reachable(changing, allNeeds)]);
  const idle = chosen.filter((node) => !graph.nodes.includes(node));
  return { graph, steps: [...graph.nodes, ...idle].flatMap((node) => steps.get(node) ?? []) };
}

async function decide(task: Task, stock: Stock, scope: Scope, node: Node, looksUpstream: boolean): Promise<Step> {
  const { workspace } = stock;
  const { recipe } = node;
  const held = stock.installedFrom(node).find(({ isHeld }) => isHeld);
  if (held) return { node, action: 'hold', reason: `apt-mark holds ${held.name}` };
  if (!recipe || node.error) return { node, action: 'fail', reason: 'its buildfile cannot be used', error: node.error };
  const unserved = unservedReason(recipe);
  if (unserved) return { node, action: 'keep', reason: unserved };

  const { update, error, remark = '' } = looksUpstream ? await lookUpstream(task, stock, recipe) : {};
  if (update?.isDue) {
    const reason = update.commits
      ? `${recipe.WATCH_BRANCH} has moved to ${update.commits.to.slice(0, 7)}`
      : `upstream has ${update.version}`;
    return { node, action: 'bump', reason, update };
  }
  const built = alreadyBuilt(workspace, recipe);
  if (!built) return { node, action: 'build', reason: `the swirl is at ${recipe.version}, which is not built`, error };
  const causes = await rebuildCauses(task, workspace, recipe, scope.freshness);
  if (causes.length > 0) return { node, action: 'rebuild', reason: causes.join('; '), error };
  if (scope.installs && pendingPackages(stock, node).length > 0)
    return { node, action: 'install', reason: `${built.version} is built, and not installed`, error };
  const edited = built.changed ? '; the swirl has changed, so raise REVISION' : '';
  return { node, action: 'keep', reason: remark + edited, error };
}

async function lookUpstream(
  task: Task,
  { workspace: { settings } }: Stock,
  recipe: NonNullable<Node['recipe']>,
): Promise<{ update?: Update; error?: SwirlError; remark: string }> {
  if (settings.offline) return { remark: '--offline forbids asking upstream' };
  try {
    const series = recipe.WATCH_SERIES && ` in the series ${recipe.WATCH_SERIES}`;
    return { update: await findUpdate(task, settings, recipe), remark: `up to date${series}` };
  } catch (cause) {
    task.signal.throwIfAborted();
    const error = explain(cause);
    return cause instanceof NowhereToLook
      ? { remark: error.message }
      : { error, remark: 'its newest release is not known' };
  }
}
