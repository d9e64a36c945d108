import { SwirlError } from '../text/errors.js';
import type { Phase } from './phase.js';
import { build, root } from './phases/chroot.js';
import { dependenciesPhase } from './phases/dependencies.js';
import { debian, patch, prebuild, sourcePackage, sourceShell } from './phases/packaging.js';
import { postbuild, publish } from './phases/publishing.js';
import { download, downloadHook, extractSource, tools } from './phases/sources.js';

/** From nothing to packages that are not yet published. */
export const PACKAGE_PHASES: readonly Phase[] = [
  tools,
  download,
  downloadHook,
  extractSource,
  debian,
  patch,
  prebuild,
  dependenciesPhase('use'),
  sourcePackage,
  sourceShell,
  root,
  build,
];

export const BUILD_PHASES: readonly Phase[] = [...PACKAGE_PHASES, publish, postbuild];

/** Takes the place of the source shell where none may open. */
const refuseSourceShell: Phase = {
  ...sourceShell,
  run: () =>
    Promise.reject(
      new SwirlError('the buildfile sets DEBUG_SOURCE', { hint: 'Remove that line: no shell opens here.' }),
    ),
};

export function unattended(phases: readonly Phase[]): Phase[] {
  return phases.map((phase) => (phase === sourceShell ? refuseSourceShell : phase));
}
