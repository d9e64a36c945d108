import { unservedReason } from '../recipe/recipe.js';
import { allNeeds, dependentsOf, reachable, type Graph, type Node } from './graph.js';
import { splitIntoShards } from './shards.js';

export interface PlanItem {
  readonly node: Node;
  /** `keep` leaves what is in the repository; `skip` is for other architectures; `fail` is a buildfile that cannot be read. */
  readonly action: 'build' | 'keep' | 'skip' | 'fail';
  readonly reason: string;
}

export interface PlanOptions {
  isBuilt(node: Node): boolean;
  missingOnly: boolean;
  since?: { reference: string; hasChanged(node: Node): boolean } | undefined;
  /** Counted from 1. */
  shard?: { number: number; count: number } | undefined;
}

/** What to do with each swirl and why, in build order. */
export function makePlan({ nodes }: Graph, { isBuilt, missingOnly, since, shard }: PlanOptions): PlanItem[] {
  const reasons = since
    ? affectedSince(nodes, since)
    : new Map(nodes.filter(({ selected }) => selected).map((node) => [node, 'selected']));
  // Shards are cut before the repository is looked at, as that differs between machines.
  const wanted = nodes.filter((node) => reasons.has(node));
  const included = (shard && splitIntoShards(wanted, shard.count)[shard.number - 1]) ?? reachable(wanted, allNeeds);
  const dependents = dependentsOf(
    nodes.filter((node) => included.has(node)),
    allNeeds,
  );

  const decide = (node: Node): Omit<PlanItem, 'node'> => {
    const reason = reasons.get(node);
    if (node.error) return { action: 'fail', reason: node.error.message };
    const unserved = node.recipe && unservedReason(node.recipe);
    if (unserved) return { action: 'skip', reason: unserved };
    if (!isBuilt(node)) {
      const why = reason === undefined ? `needed by ${dependents.get(node)?.[0]?.name}; ` : since ? `${reason}; ` : '';
      return { action: 'build', reason: `${why}not in the repository` };
    }
    if (reason === undefined || missingOnly) return { action: 'keep', reason: 'in the repository' };
    return { action: 'build', reason: since ? reason : 'in the repository; rebuilt without --missing' };
  };
  return nodes.filter((node) => included.has(node)).map((node) => ({ node, ...decide(node) }));
}

function affectedSince(
  nodes: readonly Node[],
  { reference, hasChanged }: NonNullable<PlanOptions['since']>,
): Map<Node, string> {
  const reasons = new Map(nodes.filter(hasChanged).map((node) => [node, `changed since ${reference}`]));
  const dependents = dependentsOf(nodes, allNeeds);
  for (const node of reasons.keys()) {
    for (const dependent of dependents.get(node) ?? [])
      if (!reasons.has(dependent)) reasons.set(dependent, `depends on ${node.name}`);
  }
  return reasons;
}
