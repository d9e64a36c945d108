import { compareText } from '../text/text.js';
import { allNeeds, reachable, type Node } from './graph.js';

/**
 * Splits swirls into shares of about equal count, each with all that it needs.
 * The result depends on the recipes alone, so every machine computes the same.
 */
export function splitIntoShards(
  wanted: readonly Node[],
  count: number,
  needs: (node: Node) => Node[] = allNeeds,
): Set<Node>[] {
  const shards = Array.from({ length: count }, () => new Set<Node>());
  const groups = wanted
    .map((node) => ({ node, members: [...reachable([node], needs)] }))
    .sort((a, b) => b.members.length - a.members.length || compareText(a.node.swirl.label, b.node.swirl.label));

  for (const { node, members } of groups) {
    if (shards.some((shard) => shard.has(node))) continue;
    // The shard that stays smallest; of equals, the one that has most of the group already.
    const choices = shards.map((shard) => ({ shard, added: members.filter((member) => !shard.has(member)).length }));
    const [best] = choices.sort((a, b) => a.shard.size + a.added - (b.shard.size + b.added) || a.added - b.added);
    for (const member of members) best?.shard.add(member);
  }
  return shards;
}
