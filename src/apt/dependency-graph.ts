import { attempt } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import type { Workspace } from '../settings/workspace.js';
import { withPackagesView } from './package-names.js';

interface Node {
  /** For each dependency, the packages that would meet it, in apt's order of preference. */
  needs: string[][];
  /** Those that it conflicts with in any version. */
  enemies: string[];
}

export type DependencyGraph = ReadonlyMap<string, Node>;

// An empty system is taken to have these, which bring the rest of what is essential.
export const ESSENTIAL = (
  'base-files base-passwd bash bsdutils coreutils dash debianutils diffutils dpkg findutils grep gzip hostname ' +
  'init-system-helpers libc-bin mawk ncurses-base ncurses-bin perl-base sed tar util-linux'
).split(' ');

/** All that these packages may need, from one question to apt. */
export function dependencyGraph(task: Task, workspace: Workspace, names: readonly string[]): Promise<DependencyGraph> {
  const unwanted = ['recommends', 'suggests', 'replaces', 'enhances'].map((kind) => `--no-${kind}`);
  const options = ['APT::Cache::ShowVersion=1', 'APT::Cmd::Pattern-Only=1'].flatMap((option) => ['-o', option]);
  return withPackagesView(task, workspace, async ({ env }) => {
    const command = ['apt-cache', 'depends', '--recurse', ...unwanted, ...options, ...new Set(names)];
    return parseDepends((await attempt(task, command, { env, stdout: 'capture' })).stdout);
  });
}

// " |Depends: debconf (>= 1.2)": the bar means that the next is an alternative. Below it stand those that provide it.
const RELATION = /^ ([ |])(\w+): (\S+)( \()?.*((?:\n {4}\S+)*)/gm;

export function parseDepends(output: string): DependencyGraph {
  const graph = new Map<string, Node>();
  for (const [, name = '', relations = ''] of output.matchAll(/^([a-z0-9]\S*)((?:\n .*)*)/gm)) {
    const node: Node = { needs: [], enemies: [] };
    let alternatives: string[] = [];
    for (const [, bar, kind, target = '', hasVersion, providers = ''] of relations.matchAll(RELATION)) {
      // A name in brackets is only provided.
      const packages = [target, ...providers.split(/\s+/)].filter((word) => /^[a-z0-9]/.test(word));
      if (kind === 'Conflicts' || kind === 'Breaks') {
        if (!hasVersion) node.enemies.push(...packages.filter((other) => other !== name));
        continue;
      }
      alternatives.push(...packages);
      if (bar === '|') continue;
      node.needs.push(alternatives);
      alternatives = [];
    }
    graph.set(name, node);
  }
  return graph;
}

/** What is installed once `names` are added to `installed`; `undefined` if they cannot be had, or do not go together. */
export function withPackages(
  graph: DependencyGraph,
  installed: ReadonlySet<string>,
  names: readonly string[],
): Set<string> | undefined {
  const all = new Set(installed);
  const barred = new Set([...all].flatMap((name) => graph.get(name)?.enemies ?? []));
  const fits = (name: string): boolean =>
    !barred.has(name) && graph.get(name)?.enemies.every((enemy) => !all.has(enemy)) === true;
  // What has no alternative comes first, as that may settle a choice.
  const [sure, open] = [names.map((name) => [name]), [] as string[][]];
  for (let choices = sure.shift(); choices; choices = sure.shift() ?? open.shift()) {
    if (choices.some((name) => all.has(name))) continue;
    const chosen = choices.find(fits);
    if (!chosen) return undefined;
    all.add(chosen);
    for (const enemy of graph.get(chosen)?.enemies ?? []) barred.add(enemy);
    for (const need of graph.get(chosen)?.needs ?? []) (need.length > 1 ? open : sure).push(need);
  }
  return all;
}
