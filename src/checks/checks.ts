import { chmodSync, cpSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { asset } from '../files/assets.js';
import { listFiles, removeTree } from '../files/files.js';
import { programNameOf } from '../kinds/kinds.js';
import { INTERPRETER_PACKAGES } from '../kinds/script/interpreters.js';
import type { Recipe } from '../recipe/recipe.js';
import { STAGED_CHECKS } from '../recipe/check-names.js';
import type { Swirl } from '../recipe/swirl.js';
import type { Unit } from './units.js';

export const CHECKS_DIRECTORY = 'debian/swirlbuild-checks';
export const ADD_ON = asset('checks/staged/Debian/Debhelper/Sequence/swirlbuild.pm');

/** What the checks have to know of the packaging. */
export interface Circumstances {
  /** The package that the recipe's variables describe. */
  main: string;
  mayMend: boolean;
  /** Only if it is not debhelper's usual one. */
  staging: string | undefined;
  kind: string | undefined;
  isAsPublished: boolean;
  units: readonly Unit[];
}

/** Puts the checks into the source package. They are in Perl, which is what a build root has. */
export function writeChecks(recipe: Recipe, srcdir: string, circumstances: Circumstances): void {
  const directory = join(srcdir, CHECKS_DIRECTORY);
  removeTree(directory);
  cpSync(asset('checks/staged'), directory, { recursive: true });
  for (const stage of ['installed', 'finished', 'leftovers']) chmodSync(join(directory, stage), 0o755);
  writeFileSync(join(directory, 'spared'), '');
  const rows = settings(recipe, circumstances).filter((row) => !/[\t\n]/.test(row.join('')));
  writeFileSync(join(directory, 'settings'), rows.map((row) => `${row.join('\t')}\n`).join(''));
}

function settings(recipe: Recipe, { main, mayMend, staging, kind, isAsPublished, units }: Circumstances): string[][] {
  const flags = {
    mend: mayMend,
    published: isAsPublished,
    // A package that only depends on others, or is documentation, is meant to be so.
    'may-be-empty': /-docs?$/.test(recipe.PKGNAME) || (!recipe.SOURCE && recipe.RUN_DEPENDS.length > 0),
  };
  return [
    ...STAGED_CHECKS.filter((name) => !recipe.SKIP_CHECKS.includes(name)).map((name) => ['check', name]),
    ...Object.entries(flags).flatMap(([name, isSet]) => (isSet ? [[name, 'yes']] : [])),
    ['main', main],
    ['program', programNameOf(recipe.PKGNAME)],
    ['kind', kind ?? ''],
    ['staging', staging ?? ''],
    ...recipe.PERMISSIONS.map(({ mode, owner, path }) => ['permission', mode, owner, path]),
    ...privateFiles(recipe.swirl).map((facts) => ['private', ...facts]),
    ...Object.entries(INTERPRETER_PACKAGES).map(([command, relation]) => ['interpreter', command, relation ?? '']),
    ...units.map(({ path, scope, wantsSystemd }) => ['unit', path, scope, wantsSystemd ? 'yes' : '']),
  ];
}

/** The mode, name and size of each file that the swirl keeps from others. Under a tight umask all are so, and it means nothing. */
function privateFiles({ directory, buildfile }: Swirl): string[][] {
  const isPrivate = (path: string): boolean => (statSync(path).mode & 0o004) === 0;
  return (isPrivate(buildfile) ? [] : ['debian/', 'files/'])
    .flatMap((part) => listFiles(directory, undefined, part))
    .map((name) => join(directory, name))
    .filter(isPrivate)
    .map((path) => [statSync(path).mode & 0o777, basename(path), statSync(path).size].map(String));
}
