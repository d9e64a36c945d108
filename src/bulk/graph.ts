import { cycleError } from '../recipe/dependencies.js';
import type { Finding } from '../text/finding.js';
import type { Recipe } from '../recipe/recipe.js';
import type { Swirl } from '../recipe/swirl.js';
import type { SwirlError } from '../text/errors.js';

export interface Node {
  readonly swirl: Swirl;
  readonly name: string;
  /** Absent when the buildfile is broken, and then `error` says how. */
  readonly recipe: Recipe | undefined;
  readonly error: SwirlError | undefined;
  readonly problems: readonly Finding[];
  /** False for a swirl that is here only because a selected one needs it. */
  readonly selected: boolean;
  /** From SWIRL_DEPENDS and BUILD_DEPENDS. */
  readonly buildNeeds: Node[];
  /** From RUN_DEPENDS. */
  readonly runNeeds: Node[];
}

export interface Graph {
  /** Each after those that it waits for. */
  readonly nodes: readonly Node[];
  readonly waitsFor: ReadonlyMap<Node, readonly Node[]>;
}

export function allNeeds({ buildNeeds, runNeeds }: Node): Node[] {
  return [...new Set([...buildNeeds, ...runNeeds])];
}

/** `start`, and everything that `next` leads to from there. */
export function reachable<T>(start: Iterable<T>, next: (item: T) => Iterable<T>): Set<T> {
  const found = new Set(start);
  for (const item of found) for (const other of next(item)) found.add(other);
  return found;
}

export function dependentsOf(nodes: readonly Node[], needs: (node: Node) => readonly Node[]): Map<Node, Node[]> {
  const dependents = new Map(nodes.map((node) => [node, [] as Node[]]));
  for (const node of nodes) for (const need of needs(node)) dependents.get(need)?.push(node);
  return dependents;
}

/** Puts nodes in build order, or refuses a cycle. */
export function orderGraph(nodes: readonly Node[]): Graph {
  const waitsFor = new Map(nodes.map((node) => [node, allNeeds(node)]));
  let ordered = sort(nodes, waitsFor);
  if (ordered.size < nodes.length) {
    // Packages may need each other at run time. Only what has to be installed for a build must then come first.
    for (const node of nodes.filter((candidate) => !ordered.has(candidate))) {
      const installed = reachable(node.buildNeeds, ({ runNeeds }) => runNeeds);
      waitsFor.set(node, [...new Set([...installed, ...node.runNeeds.filter((need) => ordered.has(need))])]);
    }
    ordered = sort(nodes, waitsFor);
  }
  const stuck = nodes.find((node) => !ordered.has(node));
  if (stuck) throw cycleError(findCycle(stuck, waitsFor, ordered));
  return { nodes: [...ordered], waitsFor };
}

/** Kahn's algorithm. What is in a cycle, or waits for one, is left out. */
function sort(nodes: readonly Node[], waitsFor: Graph['waitsFor']): Set<Node> {
  const dependents = dependentsOf(nodes, (node) => waitsFor.get(node) ?? []);
  const unmet = new Map(nodes.map((node) => [node, waitsFor.get(node)?.length ?? 0]));
  const isLastNeed = (dependent: Node): boolean =>
    unmet.set(dependent, (unmet.get(dependent) ?? 0) - 1).get(dependent) === 0;
  return reachable(
    nodes.filter((node) => unmet.get(node) === 0),
    (node) => dependents.get(node)?.filter(isLastNeed) ?? [],
  );
}

function findCycle(start: Node, waitsFor: Graph['waitsFor'], ordered: ReadonlySet<Node>): Swirl[] {
  const next = (node: Node): Node[] => waitsFor.get(node)?.filter((need) => !ordered.has(need)) ?? [];
  const path = [...reachable([start], (node) => next(node).slice(0, 1))];
  const last = path.at(-1) ?? start;
  const cycle = path.slice(path.indexOf(next(last)[0] ?? start));
  // A swirl that waits for itself does so through the run-time needs of what it is built with.
  const through =
    cycle.length === 1
      ? last.buildNeeds.filter((need) => need !== last && reachable([need], ({ runNeeds }) => runNeeds).has(last))
      : [];
  return [...cycle, ...through.slice(0, 1)].map(({ swirl }) => swirl);
}
