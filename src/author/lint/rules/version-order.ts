import { versionOrder as misordered } from '../../../checks/version-order.js';
import { lineOf } from '../../../recipe/recipe.js';
import type { Rule } from '../rule.js';

export const versionOrder: Rule = {
  name: 'version-order',
  check: ({ recipe, text }) =>
    recipe ? misordered(recipe).map((finding) => ({ ...finding, line: lineOf(text, 'VERSION') })) : [],
};
