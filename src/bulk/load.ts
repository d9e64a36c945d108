import { basename } from 'node:path';
import { appliesTo, relationNames } from '../debian/relations.js';
import type { Task } from '../processes/task.js';
import { packageNames, swirlDependencies } from '../recipe/dependencies.js';
import { survey, type Surveyed } from '../recipe/survey.js';
import { treeSwirls, type Swirl } from '../recipe/swirl.js';
import type { Workspace } from '../settings/workspace.js';
import { explain } from '../text/errors.js';
import { allNeeds, reachable, type Node } from './graph.js';

/** The selected swirls and all that they need, linked. */
export async function loadNodes(task: Task, workspace: Workspace, selection: readonly Swirl[]): Promise<Node[]> {
  const selected = (await loadTree(task, workspace, selection)).filter((node) => node.selected);
  return [...reachable(selected, allNeeds)];
}

/** The selected swirls and all others of the tree, since any of them may provide a package. */
export async function loadTree(task: Task, workspace: Workspace, selection: readonly Swirl[]): Promise<Node[]> {
  const selected = new Set(selection.map(({ directory }) => directory));
  const nodes = new Map<string, Node>();
  const declared = new Map<Node, Swirl[]>();

  for (let unread = [...selection, ...treeSwirls(workspace.tree)]; unread.length > 0;) {
    const batch = [...new Map(unread.map((swirl) => [swirl.directory, swirl])).values()];
    const named: Swirl[] = [];
    for (const surveyed of await survey(task, workspace, batch)) {
      const { node, dependencies } = toNode(workspace.tree, surveyed, selected.has(surveyed.swirl.directory));
      nodes.set(node.swirl.directory, node);
      declared.set(node, dependencies);
      named.push(...dependencies);
    }
    unread = named.filter(({ directory }) => !nodes.has(directory));
  }

  const providers = providersOf([...nodes.values()]);
  for (const [node, dependencies] of declared) {
    const explicit = dependencies.flatMap(({ directory }) => nodes.get(directory) ?? []);
    // A swirl that names its own package means Debian's; one that SWIRL_DEPENDS names beats another of that name.
    const provide = (relations: readonly string[] = []): Node[] =>
      // Of a relation such as `foo [amd64]`, only what is for this architecture counts.
      relationNames(relations.filter((relation) => appliesTo(relation, workspace.target.arch)))
        .flatMap((name) => explicit.find((need) => need.name === name) ?? providers.get(name) ?? [])
        .filter((need) => need !== node);
    node.buildNeeds.push(...new Set([...explicit, ...provide(node.recipe?.BUILD_DEPENDS)]));
    node.runNeeds.push(...new Set(provide(node.recipe?.RUN_DEPENDS)));
  }
  return [...nodes.values()];
}

function toNode(tree: string, surveyed: Surveyed, selected: boolean): { node: Node; dependencies: Swirl[] } {
  const { swirl, recipe, problems } = surveyed;
  const name = recipe?.PKGNAME ?? (surveyed.name || basename(swirl.directory));
  const node = { swirl, name, recipe, error: surveyed.error, problems, selected, buildNeeds: [], runNeeds: [] };
  try {
    return { node, dependencies: recipe ? swirlDependencies(tree, recipe) : [] };
  } catch (error) {
    return { node: { ...node, error: explain(error) }, dependencies: [] };
  }
}

/** A real name beats one in PROVIDES, and otherwise the earlier swirl wins. */
function providersOf(nodes: readonly Node[]): Map<string, Node> {
  const providers = new Map<string, Node>();
  const offer = (node: Node, names: readonly string[]): void =>
    names.forEach((name) => providers.has(name) || providers.set(name, node));
  for (const node of nodes) offer(node, node.recipe ? packageNames(node.recipe) : [node.name]);
  for (const node of nodes) offer(node, relationNames(node.recipe?.PROVIDES ?? []));
  return providers;
}
