import { allNeeds, orderGraph, reachable } from '../../../bulk/graph.js';
import { refusals, type Rule } from '../rule.js';

export const cycle: Rule = {
  name: 'cycle',
  check: ({ node, swirl }) => refusals(swirl, () => orderGraph([...reachable([node], allNeeds)])),
};
