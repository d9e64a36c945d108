import { allNeeds, orderGraph, type Node } from '../bulk/graph.js';
import { loadNodes } from '../bulk/load.js';
import { isFile } from '../files/files.js';
import { alreadyBuilt, atLatestRebuild, logPath } from '../pipeline/built.js';
import { describeProblem } from '../recipe/recipe.js';
import { locateSwirl, selectSwirls } from '../recipe/swirl.js';
import { paint, shortPath } from '../report/style.js';
import { patchNames } from '../source/patches.js';
import { publicLink, withoutCredentials, withoutKnownCredentials } from '../text/credentials.js';
import { printable } from '../text/text.js';
import type { Invocation } from './command-spec.js';
import { openContext, print, printJson } from './context.js';
import { stateOf } from './list.js';

type Json = { json?: boolean };

export async function info(invocation: Invocation<Json>): Promise<number> {
  const { task, workspace } = await openContext(invocation);
  const [node] = await loadNodes(task, workspace, [locateSwirl(workspace.tree, invocation.args[0] ?? '.')]);
  if (!node?.recipe || node.error) throw node?.error;
  const { recipe, swirl } = node;
  for (const problem of node.problems) task.emit({ type: 'warning', text: describeProblem(swirl, problem) });
  const log = logPath(workspace, recipe);
  const facts = {
    swirl: swirl.label,
    name: recipe.PKGNAME,
    version: atLatestRebuild(workspace, recipe).version,
    upstreamVersion: recipe.VERSION.typed,
    state: stateOf(workspace, recipe),
    description: withoutKnownCredentials(recipe.DESCRIPTION.synopsis),
    homepage: publicLink(recipe.HOMEPAGE) || null,
    source: recipe.SOURCE ? withoutCredentials(recipe.SOURCE.url) : null,
    extraSources: recipe.EXTRA_SOURCES.map(({ url }) => withoutCredentials(url)),
    mirrors: recipe.MIRRORS.map(withoutCredentials),
    arches: recipe.ARCHES,
    buildDepends: recipe.BUILD_DEPENDS,
    runDepends: recipe.RUN_DEPENDS,
    needs: allNeeds(node).map((need) => need.swirl.label),
    patches: patchNames(swirl),
    hooks: recipe.hooks,
    packages: alreadyBuilt(workspace, recipe)?.packages ?? [],
    log: isFile(log) ? log : null,
  };
  if (invocation.flags.json) {
    printJson(facts);
    return 0;
  }
  for (const [key, value] of Object.entries({
    ...facts,
    packages: facts.packages.map(shortPath),
    log: facts.log && shortPath(log),
  })) {
    const text = [value ?? []].flat().join(', ');
    if (text) print(`${paint.bold(key.replace(/[A-Z]/g, ' $&').toLowerCase().padEnd(17))} ${printable(text)}`);
  }
  return 0;
}

export async function graph(invocation: Invocation<{ dot?: boolean }>): Promise<number> {
  const { task, workspace } = await openContext(invocation);
  const nodes = await loadNodes(task, workspace, selectSwirls(workspace.tree, invocation.args));
  const atRunTime = (node: Node, need: Node): boolean => !node.buildNeeds.includes(need);
  if (invocation.flags.dot) {
    // Drawn even with a cycle in it, which is when a picture helps most.
    const id = ({ swirl }: Node): string => JSON.stringify(swirl.label);
    const statements = nodes.flatMap((node) => [
      `${id(node)} [label=${JSON.stringify(node.name)}]`,
      ...allNeeds(node).map((need) => `${id(node)} -> ${id(need)}${atRunTime(node, need) ? ' [style=dashed]' : ''}`),
    ]);
    print(`digraph swirls {\n${statements.map((statement) => `  ${statement};\n`).join('')}}`);
    return 0;
  }
  for (const node of orderGraph(nodes).nodes) {
    const needs = allNeeds(node).map((need) => need.swirl.label + (atRunTime(node, need) ? ' (at run time)' : ''));
    print(node.swirl.label + (needs.length > 0 ? ` -> ${needs.join(', ')}` : ''));
  }
  return 0;
}
