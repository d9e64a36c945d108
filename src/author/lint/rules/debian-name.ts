import { lineOf } from '../../../recipe/recipe.js';
import type { Rule } from '../rule.js';

export const debianName: Rule = {
  name: 'debian-name',
  check({ recipe, text, debian }) {
    if (!recipe || !debian?.real.has(recipe.PKGNAME)) return [];
    const { PKGNAME } = recipe;
    const message = `Debian has a package named ${PKGNAME} too, and apt takes whichever version is higher`;
    const remedy = `Unless it is meant to replace Debian's, write PKGNAME=${PKGNAME}-swirl and CONFLICTS=${PKGNAME}.`;
    return [{ severity: 'warning', line: lineOf(text, 'PKGNAME'), message, remedy }];
  },
};
