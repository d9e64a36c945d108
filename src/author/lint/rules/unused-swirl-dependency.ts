import { relationNames } from '../../../debian/relations.js';
import { offeredNames, swirlDependencies } from '../../../recipe/dependencies.js';
import { lineOf } from '../../../recipe/recipe.js';
import type { Rule } from '../rule.js';

export const unusedSwirlDependency: Rule = {
  name: 'unused-swirl-dependency',
  check({ recipe, node, text, workspace }) {
    if (!recipe || node.error) return [];
    const named = relationNames([
      ...recipe.BUILD_DEPENDS,
      ...recipe.RUN_DEPENDS,
      ...recipe.RECOMMENDS,
      ...recipe.SUGGESTS,
    ]);
    const declared = swirlDependencies(workspace.tree, recipe).map(({ directory }) => directory);
    return node.buildNeeds
      .filter(
        (need) =>
          declared.includes(need.swirl.directory) &&
          need.recipe &&
          !offeredNames(need.recipe).some((name) => named.includes(name)),
      )
      .map((need) => ({
        severity: 'warning',
        line: lineOf(text, 'SWIRL_DEPENDS'),
        message: `SWIRL_DEPENDS builds ${need.swirl.label}, but no DEPENDS list names its package, so it is never installed`,
        remedy: `Add ${need.name} to BUILD_DEPENDS or RUN_DEPENDS.`,
      }));
  },
};
