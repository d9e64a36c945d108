import { distributionOf } from '../../../host/distribution.js';
import { lineOf } from '../../../recipe/recipe.js';
import type { Rule } from '../rule.js';

export const debianName: Rule = {
  name: 'debian-name',
  check({ recipe, text, debian, workspace }) {
    if (!recipe || !debian?.real.has(recipe.PKGNAME)) return [];
    const { PKGNAME } = recipe;
    const { name } = distributionOf(workspace.target.suite);
    const message = `${name} has a package named ${PKGNAME} too, and apt takes whichever version is higher`;
    const remedy = `Unless it is meant to replace ${name}'s, write PKGNAME=${PKGNAME}-swirl and CONFLICTS=${PKGNAME}.`;
    return [{ severity: 'warning', line: lineOf(text, 'PKGNAME'), message, remedy }];
  },
};
