import { unservedReason } from '../recipe/recipe.js';
import { allNeeds, dependentsOf, reachable, type Graph, type Node } from './graph.js';
import { splitIntoShards } from './shards.js';

export interface PlanItem {
  readonly node: Node;
  /**
   * `keep` leaves what is in the repository, and so does `check` unless an earlier build makes it stale.
   * `skip` is for other architectures; `fail` is a buildfile that cannot be read.
   */
  readonly action: 'build' | 'check' | 'keep' | 'skip' | 'fail';
  readonly reason: string;
}

export interface PlanOptions {
  isBuilt(node: Node): boolean;
  missingOnly: boolean;
  /** Why each of these needs a rebuild. */
  stale?: ReadonlyMap<Node, string>;
  /** What is missing, and what needs a rebuild. */
  staleOnly?: boolean;
  since?: { reference: string; hasChanged(node: Node): boolean } | undefined;
  /** Counted from 1. */
  shard?: { number: number; count: number } | undefined;
}

/** What to do with each swirl and why, in build order. */
export function makePlan({ nodes }: Graph, options: PlanOptions): PlanItem[] {
  const { isBuilt, missingOnly, stale, staleOnly, since, shard } = options;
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

  const changing = new Set<Node>();
  const decide = (node: Node): Omit<PlanItem, 'node'> => {
    const reason = reasons.get(node);
    if (node.error) return { action: 'fail', reason: node.error.message };
    const unserved = node.recipe && unservedReason(node.recipe);
    if (unserved) return { action: 'skip', reason: unserved };
    if (!isBuilt(node)) {
      const why = reason === undefined ? `needed by ${dependents.get(node)?.[0]?.name}; ` : since ? `${reason}; ` : '';
      return { action: 'build', reason: `${why}not in the repository` };
    }
    const isSpared = reason === undefined || missingOnly || staleOnly;
    const cause = stale?.get(node);
    if (cause && (staleOnly || !isSpared)) return { action: 'build', reason: `needs a rebuild: ${cause}` };
    const library = staleOnly && node.buildNeeds.find((need) => changing.has(need));
    if (library) return { action: 'check', reason: `rebuilt if ${library.name} changes a soname` };
    if (isSpared) return { action: 'keep', reason: 'in the repository' };
    return { action: 'build', reason: since ? reason : 'in the repository; rebuilt without --missing' };
  };
  return nodes
    .filter((node) => included.has(node))
    .map((node) => {
      const decision = decide(node);
      if (decision.action === 'build' || decision.action === 'check') changing.add(node);
      return { node, ...decision };
    });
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
