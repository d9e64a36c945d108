import type { Phase } from './phase.js';
import { build, root } from './phases/chroot.js';
import { debian, patch, prebuild, sourcePackage, sourceShell } from './phases/packaging.js';
import { postbuild, publish } from './phases/publishing.js';
import { download, downloadHook, extractSource, tools } from './phases/sources.js';

/** From nothing to a source directory with patches and `debian/`. */
export const SOURCE_PHASES: readonly Phase[] = [download, downloadHook, extractSource, debian, patch, prebuild];

/** From nothing to packages that are not yet published. */
export const PACKAGE_PHASES: readonly Phase[] = [tools, ...SOURCE_PHASES, sourcePackage, sourceShell, root, build];

export const BUILD_PHASES: readonly Phase[] = [...PACKAGE_PHASES, publish, postbuild];
