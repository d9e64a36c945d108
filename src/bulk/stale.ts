import type { Task } from '../processes/task.js';
import type { Freshness } from '../rebuilds/catalogue.js';
import { rebuildCauses } from '../rebuilds/staleness.js';
import type { Recipe } from '../recipe/recipe.js';
import type { Workspace } from '../settings/workspace.js';

/** Those of the swirls that need a rebuild, each with the reason. */
export async function staleNodes<T extends { readonly recipe?: Recipe | undefined }>(
  task: Task,
  workspace: Workspace,
  nodes: readonly T[],
  freshness: Freshness,
): Promise<Map<T, string>> {
  const stale = new Map<T, string>();
  for (const node of nodes) {
    const causes = node.recipe ? await rebuildCauses(task, workspace, node.recipe, freshness) : [];
    if (causes.length > 0) stale.set(node, causes.join('; '));
  }
  return stale;
}
