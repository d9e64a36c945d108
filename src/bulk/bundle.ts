import { chmodSync, copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { create } from 'tar';
import { HOOKS_DIRECTORY } from '../chroot/jobs/hooks.js';
import { currentMaintainer } from '../debian/maintainer.js';
import { relationNames } from '../debian/relations.js';
import { asset, packageRoot } from '../files/assets.js';
import { linkOrCopy, makeDirectory } from '../files/files.js';
import type { Task } from '../processes/task.js';
import { field, publishedPackages, type Package } from '../repository/packages.js';
import { settingNames } from '../settings/settings.js';
import type { Workspace } from '../settings/workspace.js';
import { quoteWord } from '../text/shell-words.js';
import { reachable } from './graph.js';
import { filesToSend } from './manifest.js';
import type { PlanItem } from './plan.js';

/**
 * Packs what another machine needs to build shards: this program, the swirls, and the packages that builds start from.
 * So a host needs no checkout, and can never be on another version of either. Gives the files to send.
 */
export async function writeBundle(
  task: Task,
  workspace: Workspace,
  plan: readonly PlanItem[],
  shardArguments: readonly string[][],
  directory: string,
): Promise<string[]> {
  const { tree, repository } = workspace;
  const pack = (file: string, cwd: string, paths: string[]): Promise<void> =>
    create(
      { file: join(directory, file), cwd, portable: true, noDirRecurse: file === 'tree.tar' },
      paths.map((path) => `./${path}`),
    );
  await pack('tree.tar', tree, filesToSend(task, tree, plan));
  await pack('program.tar', packageRoot, ['dist', HOOKS_DIRECTORY, 'package.json']);

  const job = join(directory, 'job');
  makeDirectory(join(job, 'packages'));
  for (const { file } of startingPackages(repository, plan))
    linkOrCopy(join(repository, file), join(job, 'packages', file.replaceAll('/', '_')));
  writeFileSync(join(job, 'environment'), environment(workspace));
  shardArguments.forEach((args, index) => writeFileSync(join(job, `arguments-${index + 1}`), args.join('\0')));
  await pack('job.tar', directory, ['job']);
  copyFileSync(asset('bulk/shard.sh'), join(directory, 'shard.sh'));
  const files = ['tree.tar', 'program.tar', 'job.tar', 'shard.sh'];
  // rsync keeps the mode, and so keeps them from a host's other users.
  for (const name of files) chmodSync(join(directory, name), 0o600);
  return files;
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
  const hostsOwn = ['isolation', 'overlay', 'layerCacheSize', 'treeCacheSize', 'refreshAfter', 'keyring'];
  const isOnlyHere = (name: string): boolean =>
    /mirror$/i.test(name) && /^(\S*file:|copy:|\w+:\/\/(localhost|127\.))/.test(String(settings[name as 'mirror']));
  const shared = settingNames.filter(({ name }) => !hostsOwn.includes(name) && !isOnlyHere(name));
  const passed = ['DEB_BUILD_OPTIONS', 'DEB_BUILD_PROFILES', 'SOURCE_DATE_EPOCH', 'MAKE_JOBS'];
  const variables = {
    ...Object.fromEntries(shared.map((setting) => [setting.variable, settings[setting.name]])),
    ...Object.fromEntries(passed.map((variable) => [variable, process.env[variable]])),
    SWIRLBUILD_SUITE: target.suite,
    SWIRLBUILD_ARCH: target.arch,
    DEBFULLNAME: name,
    DEBEMAIL: email,
  };
  // What is not set here is left to the host only if it says where the mirror is, or how many processors there are.
  return Object.entries(variables)
    .filter(([key, value]) => value !== undefined || !/MIRROR|MAKE_JOBS/.test(key))
    .map(([key, value]) => `export ${key}=${quoteWord(String(value ?? ''))}\n`)
    .join('');
}
