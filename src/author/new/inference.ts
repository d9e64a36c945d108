import { packagesProviding } from '../../apt/contents.js';
import { dependencyGraph, ESSENTIAL, withPackages } from '../../apt/dependency-graph.js';
import type { Wish } from '../../kinds/kind.js';
import type { Task } from '../../processes/task.js';
import type { Workspace } from '../../settings/workspace.js';

export const BUILD_BASE = [...ESSENTIAL, 'build-essential', 'debhelper', 'fakeroot'];
// A build does without what it only probes for, so that is not worth a desktop or a typesetter.
const MOST_PACKAGES_FOR_AN_OPTION = 20;

export interface Inferred {
  packages: string[];
  /** Required things that Debian does not seem to have. */
  unmet: Wish[];
  /** What the source can do without, and would bring too much: each package, with how many that is. */
  leftOut: Map<string, number>;
}

/** Maps wishes to the fewest Debian packages that can be installed together, beside `start`. */
export async function inferPackages(
  task: Task,
  workspace: Workspace,
  wishes: readonly Wish[],
  start: readonly string[],
  ownName: string,
): Promise<Inferred> {
  const inferred: Inferred = { packages: [], unmet: [], leftOut: new Map() };
  if (wishes.length === 0) return inferred;
  const needs = wishes.flatMap(({ options }) => options);
  const providers = await packagesProviding(task, workspace, needs);

  const choicesFor = ({ options }: Wish): string[] =>
    options.map((need) => providers[needs.indexOf(need)] ?? []).find((names) => names.length > 0) ?? [];
  const candidateFor = (wish: Wish): string | undefined => choicesFor(wish).find((name) => name !== ownName);
  const graph = await dependencyGraph(task, workspace, [
    ...start,
    ...wishes.flatMap((wish) => candidateFor(wish) ?? []),
  ]);

  // A name that is only provided, as dh-sequence-python3 is, brings nothing that a source could wish for.
  const real = start.filter((name) => graph.has(name));
  let installed = withPackages(graph, new Set(), real) ?? new Set(real);
  for (const wish of wishes) {
    if (choicesFor(wish).some((name) => installed.has(name))) continue;
    const candidate = candidateFor(wish);
    const after = candidate && withPackages(graph, installed, [candidate]);
    if (
      candidate &&
      after &&
      (wish.required || wish.isLinked || after.size - installed.size <= MOST_PACKAGES_FOR_AN_OPTION)
    ) {
      inferred.packages.push(candidate);
      installed = after;
    } else if (wish.required) {
      inferred.unmet.push(wish);
    } else if (candidate && after) {
      inferred.leftOut.set(candidate, after.size - installed.size);
    }
  }
  const leftOut = new Map([...inferred.leftOut].filter(([name]) => !installed.has(name)));
  return { ...inferred, leftOut, packages: inferred.packages.sort() };
}
