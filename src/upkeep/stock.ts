import { basename } from 'node:path';
import { hostPackages, type HostPackages, type Installed } from '../apt/installed.js';
import type { Node } from '../bulk/graph.js';
import { loadTree } from '../bulk/load.js';
import { latestBuild } from '../pipeline/built.js';
import type { Task } from '../processes/task.js';
import { packageNames } from '../recipe/dependencies.js';
import type { Swirl } from '../recipe/swirl.js';
import { field, parentName, publishedPackages, sortPackages, type Package } from '../repository/packages.js';
import type { Workspace } from '../settings/workspace.js';
import { cameFrom, originsOfFiles } from './origins.js';

const NOTHING_INSTALLED: HostPackages = { installed: new Map(), leftovers: new Map(), wasInterrupted: false };

/** The tree's swirls, the repository's packages and the host's, and which came from which. */
export class Stock {
  readonly isOurs: (item: Installed) => boolean;
  readonly #versions = new Map<string, Package[]>();
  readonly #makers = new Map<string, Node>();
  readonly #installedFrom = new Map<Node | undefined, Installed[]>();

  private constructor(
    readonly workspace: Workspace,
    readonly nodes: readonly Node[],
    readonly host: HostPackages,
    /** By name, and newest first. */
    readonly published: readonly Package[],
    origins: ReadonlyMap<string, Swirl>,
  ) {
    this.isOurs = cameFrom(workspace);
    for (const item of published)
      this.#versions.set(field(item, 'Package'), [...this.versionsOf(field(item, 'Package')), item]);
    // Of two swirls with one name, it is the one that was built last, or else the first.
    const byDirectory = new Map(nodes.map((node) => [node.swirl.directory, node]));
    const builders = published.flatMap(({ file }) => byDirectory.get(origins.get(file)?.directory ?? '') ?? []);
    for (const node of [...builders, ...nodes])
      for (const name of node.recipe ? packageNames(node.recipe) : [node.name])
        if (!this.#makers.has(name)) this.#makers.set(name, node);
    for (const item of [...host.installed.values()].filter(this.isOurs)) {
      const maker = this.makerOf(item.name) ?? this.makerOf(item.source);
      this.#installedFrom.set(maker, [...(this.#installedFrom.get(maker) ?? []), item]);
    }
  }

  /** It also knows the swirls elsewhere that were built into the repository, and those `named`. */
  static async take(task: Task, workspace: Workspace, named: readonly Swirl[] = []): Promise<Stock> {
    const { repository, targetSuffix } = workspace;
    const origins = originsOfFiles(workspace);
    const [nodes, host] = await Promise.all([
      loadTree(task, workspace, [...named, ...origins.values()]),
      targetSuffix ? NOTHING_INSTALLED : hostPackages(task),
    ]);
    return new Stock(workspace, nodes, host, sortPackages(publishedPackages(repository)), origins);
  }

  makerOf(name: string): Node | undefined {
    return this.#makers.get(name);
  }

  namesMadeBy(node: Node): string[] {
    return (node.recipe ? packageNames(node.recipe) : [node.name]).filter((name) => this.makerOf(name) === node);
  }

  nodeOf({ directory }: Swirl): Node | undefined {
    return this.nodes.find(({ swirl }) => swirl.directory === directory);
  }

  installedFrom(node: Node): Installed[] {
    return this.#installedFrom.get(node) ?? [];
  }

  /** Installed from the repository, though no swirl makes them. */
  get orphans(): Installed[] {
    return (this.#installedFrom.get(undefined) ?? []).filter(({ name }) => this.versionsOf(name).length > 0);
  }

  /** Newest first. */
  versionsOf(name: string): Package[] {
    return this.#versions.get(name) ?? [];
  }

  /** The packages of a swirl's own version, dbgsym included; none if it is not built. */
  packagesOf({ recipe }: Node): Package[] {
    const files = (recipe && latestBuild(this.workspace, recipe)?.packages.map((path) => basename(path))) ?? [];
    const own = this.published.filter(({ file }) => files.includes(file));
    const isOf = (item: Package, parent: Package): boolean =>
      parentName(item) === field(parent, 'Package') && field(item, 'Version') === field(parent, 'Version');
    return own.flatMap((parent) => [
      parent,
      ...this.versionsOf(`${field(parent, 'Package')}-dbgsym`).filter((item) => isOf(item, parent)),
    ]);
  }
}
