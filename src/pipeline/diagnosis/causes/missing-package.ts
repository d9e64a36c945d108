import { basename } from 'node:path';
import type { Need } from '../../../apt/contents.js';
import { findProviders, needsIn } from '../providers.js';
import type { Cause, Scene } from '../cause.js';
import { failedProbe } from './failed-probe.js';

// Every other project has one of its own, so a package with that name means nothing.
const COMMON_HEADER =
  /^(config|version|utils?|common|types|debug|log|main|defs|platform|compat|build|options|parser?)\.h\w*$/;

function isOwnHeader({ source, fatal }: Scene, name: string): boolean {
  const file = basename(name);
  const isQuoted = fatal.includes(`"${name}"`);
  const isInSource = source.files.some(
    (path) => path.endsWith(`/${name}`) || path === name || basename(path).startsWith(`${file}.`),
  );
  return isInSource || (COMMON_HEADER.test(file) && (isQuoted || file === name));
}

function missingThings(scene: Scene): Need[] {
  const { fatal, output, step } = scene;
  const found = needsIn(step === 'test' ? output : fatal).filter(
    ({ kind, name }) => kind !== 'header' || !isOwnHeader(scene, name),
  );
  const hasCompilerError =
    found.some(({ kind }) => kind === 'header' || kind === 'library') || /: error: |undefined reference/.test(fatal);
  if (!hasCompilerError || step === 'configure') return found;
  // A Makefile goes on after pkg-config has failed, and stumbles later. It goes on after a missing command too, and does not.
  const modules = needsIn(output).filter(({ kind, name }) => kind === 'pkg-config module' || /^pkg-?conf/.test(name));
  return [...modules, ...found.filter(({ kind }) => kind !== 'command' || /Error 127$/m.test(fatal))];
}

export const missingPackage: Cause = async (scene) => {
  const { task, workspace, fatal, lastWords, step } = scene;
  const blamed = needsIn(/Error 127$/m.test(fatal) ? fatal : lastWords).map(({ name }) => name);
  // Scripts and tests ask for commands that they can do without.
  const isSure = ({ kind, name }: Need): boolean => blamed.includes(name) || (kind !== 'command' && step !== 'test');
  const all = missingThings(scene);
  const sure = await findProviders(task, workspace, all.filter(isSure), 'BUILD_DEPENDS');
  if (sure.some(({ edit }) => edit)) return sure;
  const probed = await failedProbe(scene);
  if (probed.some(({ edit }) => edit)) return probed;
  if (sure.length + probed.length > 0) return [...sure, ...probed].slice(0, 1);
  const guesses = await findProviders(task, workspace, all, 'BUILD_DEPENDS');
  return guesses.flatMap((finding) => (finding.edit ? { ...finding, isGuess: true } : []));
};
