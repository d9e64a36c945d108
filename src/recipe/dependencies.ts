import { dirname } from 'node:path';
import { relationNames } from '../debian/relations.js';
import { readText } from '../files/encoding.js';
import { isFile } from '../files/files.js';
import { SwirlError } from '../text/errors.js';
import type { Recipe } from './recipe.js';
import { findSwirl, type Swirl } from './swirl.js';

/** The swirls that SWIRL_DEPENDS names, in order. A line is one path, or failing that several. */
export function swirlDependencies(tree: string, { swirl, SWIRL_DEPENDS }: Recipe): Swirl[] {
  const find = (path: string): Swirl | undefined => findSwirl(tree, path, [tree, dirname(swirl.directory)]);
  const require = (path: string): Swirl => {
    const found = find(path);
    if (found) return found;
    throw new SwirlError(`${swirl.label}/build: SWIRL_DEPENDS names ${path}, which is not a swirl`, {
      hint: `Give its path relative to the tree, ${tree}, such as swirls/libfoo.`,
    });
  };
  return SWIRL_DEPENDS.flatMap(
    (line) =>
      find(line) ??
      line
        .split(/[\s,]+/)
        .filter(Boolean)
        .map(require),
  );
}

export function cycleError(members: readonly Swirl[]): SwirlError {
  const path = [...members, ...members.slice(0, 1)].map(({ label }) => label).join(' -> ');
  return new SwirlError(`dependency cycle: ${path}`, {
    hint: 'Each of these needs the next one built first. Remove one link from SWIRL_DEPENDS or BUILD_DEPENDS.',
  });
}

/** The binary packages that a swirl makes. */
export function packageNames({ swirl, PKGNAME }: Recipe): string[] {
  const control = `${swirl.directory}/debian/control`;
  const listed = isFile(control) ? [...readText(control).matchAll(/^Package:\s*(\S+)/gim)] : [];
  return [PKGNAME, ...listed.map(([, name = '']) => name.replace('#PACKAGE#', PKGNAME))];
}

/** The names that a swirl's packages answer to, PROVIDES included. */
export function offeredNames(recipe: Recipe): string[] {
  return [...packageNames(recipe), ...relationNames(recipe.PROVIDES)];
}
