import { realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isCheckout, packageRoot } from '../files/assets.js';
import { isDirectory, isFile, makeDirectory } from '../files/files.js';
import { hostSuite, ownCodename } from '../host/distribution.js';
import { hostArchitecture, xdgDirectory } from '../host/host.js';
import { SwirlError } from '../text/errors.js';
import { loadSettings, type SettingFlags, type Settings } from './settings.js';

export interface Target {
  readonly suite: string;
  readonly arch: string;
}

/** Where things are and how they are configured, for one run. */
export interface Workspace {
  readonly tree: string;
  /** Versioned: a release that changes what is kept here uses a new directory. */
  readonly cache: string;
  readonly repository: string;
  readonly settings: Settings;
  readonly target: Target;
  /** Empty when building for the host's own release and architecture, else `-<suite>-<arch>`. */
  readonly targetSuffix: string;
  /** What reading the settings had to assume. */
  readonly warnings: readonly string[];
}

/** `near` is a swirl named on the command line, which may lead an installed copy to its tree. */
export async function openWorkspace(flags: SettingFlags & { root?: string }, near?: string): Promise<Workspace> {
  const tree = findTree(flags.root ?? process.env.SWIRLBUILD, near);
  const cache = resolve(process.env.SWIRLBUILD_CACHE || xdgDirectory('CACHE'), 'v1');
  const warnings: string[] = [];
  const settings = await loadSettings(tree, flags, (text) => warnings.push(text));
  const target = { suite: settings.suite ?? hostSuite(), arch: settings.arch ?? hostArchitecture() };
  const isHost = target.suite === hostSuite() && target.arch === hostArchitecture();
  const suffix = `-${target.suite}-${target.arch}`;
  // On a derivative, a tree that names the underlying release may have its repository under that name.
  const keepsSuffix =
    settings.suite && settings.suite !== ownCodename() && isDirectory(join(tree, `repository${suffix}`));
  const targetSuffix = isHost && !keepsSuffix ? '' : suffix;
  return { tree, cache, repository: join(tree, `repository${targetSuffix}`), settings, target, targetSuffix, warnings };
}

function findTree(chosen: string | undefined, near: string | undefined): string {
  const tree =
    chosen ||
    (isCheckout() && packageRoot) ||
    (near && isDirectory(near) && treeAbove(resolve(near))) ||
    treeAbove(process.cwd()) ||
    xdgDirectory('DATA');
  makeDirectory(tree);
  return oneLinePath(realpathSync(tree));
}

function treeAbove(directory: string): string | undefined {
  if (isFile(join(directory, 'swirlbuild.yaml')) || isDirectory(join(directory, 'swirls'))) return directory;
  return directory === '/' ? undefined : treeAbove(dirname(directory));
}

/** Paths travel through line-based formats, apt's among them. */
export function oneLinePath(path: string): string {
  if (!path.includes('\n')) return path;
  throw new SwirlError(`the path ${JSON.stringify(path)} has a line break in it`, { hint: 'Rename the directory.' });
}

/** For reading a buildfile as another architecture would. */
export function withArchitecture(workspace: Workspace, arch: string): Workspace {
  return { ...workspace, target: { ...workspace.target, arch } };
}
