import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { create } from 'tar';
import { currentMaintainer } from '../debian/maintainer.js';
import { relationNames } from '../debian/relations.js';
import { distName } from '../recipe/recipe.js';
import { field, publishedPackages, type Package } from '../repository/packages.js';
import { asset, packageRoot } from '../system/assets.js';
import { isDirectory, linkOrCopy, listDirectory, makeDirectory } from '../system/files.js';
import { settingNames } from '../system/settings.js';
import type { Workspace } from '../system/workspace.js';
import { reachable } from './graph.js';
import type { PlanItem } from './plan.js';

const NOT_SENT = /^(\.git|node_modules|dist|distfiles|logs|repository(-.*)?)$/;

/**
 * Packs what another machine needs to build shards: this program, the tree, and the packages that builds start from.
 * So a host needs no checkout, and can never be on another version of either. Gives the files to send.
 */
export async function writeBundle(
  workspace: Workspace,
  plan: readonly PlanItem[],
  shardArguments: readonly string[][],
  directory: string,
): Promise<string[]> {
  const { tree, repository } = workspace;
  const pack = (file: string, cwd: string, paths: string[]): Promise<void> =>
    create(
      { file: join(directory, file), cwd, portable: true },
      paths.map((path) => `./${path}`),
    );
  const distfiles = plan.flatMap(({ node, action }) =>
    action === 'build' && node.recipe ? `distfiles/${distName(node.recipe)}` : [],
  );
  await pack('tree.tar', tree, [
    ...listDirectory(tree).filter((name) => !NOT_SENT.test(name)),
    ...distfiles.filter((path) => isDirectory(join(tree, path))),
  ]);
  await pack('program.tar', packageRoot, ['dist', 'infrastructure', 'package.json']);

  const job = join(directory, 'job');
  makeDirectory(join(job, 'packages'));
  for (const { file } of startingPackages(repository, plan))
    linkOrCopy(join(repository, file), join(job, 'packages', file.replaceAll('/', '_')));
  writeFileSync(join(job, 'environment'), environment(workspace));
  shardArguments.forEach((args, index) => writeFileSync(join(job, `arguments-${index + 1}`), args.join('\0')));
  await pack('job.tar', directory, ['job']);
  copyFileSync(asset('bulk/shard.sh'), join(directory, 'shard.sh'));
  return ['tree.tar', 'program.tar', 'job.tar', 'shard.sh'];
}

/** The repository's packages that the plan's recipes name, and those that these need in turn. */
function startingPackages(repository: string, plan: readonly PlanItem[]): Package[] {
  const offers = new Map<string, Package[]>();
  for (const item of publishedPackages(repository)) {
    for (const name of relationNames([field(item, 'Package'), field(item, 'Provides')]))
      offers.set(name, [...(offers.get(name) ?? []), item]);
  }
  const named = (relations: readonly string[]): Package[] =>
    relationNames(relations).flatMap((name) => offers.get(name) ?? []);
  const direct = plan.flatMap(({ node: { recipe, name }, action }) =>
    action === 'keep' ? [name] : [...(recipe?.BUILD_DEPENDS ?? []), ...(recipe?.RUN_DEPENDS ?? [])],
  );
  return [...reachable(named(direct), (item) => named([field(item, 'Depends'), field(item, 'Pre-Depends')]))];
}

/** What decides a result goes along, so that every host makes the same bytes. How to get a root is each host's own affair. */
function environment({ settings, target }: Workspace): string {
  const { name, email } = currentMaintainer();
  const shared = settingNames.filter((setting) =>
    ['timeout', 'offline', 'preferMirrors', 'ccache', 'yes', 'maxExtractedSize'].includes(setting.name),
  );
  const variables = {
    ...Object.fromEntries(shared.map((setting) => [setting.variable, settings[setting.name]])),
    SWIRLBUILD_SUITE: target.suite,
    SWIRLBUILD_ARCH: target.arch,
    DEBFULLNAME: name,
    DEBEMAIL: email,
    DEB_BUILD_OPTIONS: process.env.DEB_BUILD_OPTIONS?.replaceAll('\n', ' ') ?? '',
    SOURCE_DATE_EPOCH: process.env.SOURCE_DATE_EPOCH ?? '',
  };
  return Object.entries(variables)
    .map(([key, value]) => `${key}=${value}\n`)
    .join('');
}
