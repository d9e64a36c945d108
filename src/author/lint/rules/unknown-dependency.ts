import { relationNames } from '../../../debian/relations.js';
import { releaseName } from '../../../host/distribution.js';
import { lineOf } from '../../../recipe/recipe.js';
import { nearestWord } from '../../../text/spelling.js';
import type { Rule } from '../rule.js';

export const unknownDependency: Rule = {
  name: 'unknown-dependency',
  check({ recipe, text, debian, localNames, workspace }) {
    if (!recipe || !debian) return [];
    const isKnown = (name: string): boolean => debian.provided.has(name) || localNames.has(name);
    return (['BUILD_DEPENDS', 'RUN_DEPENDS', 'RECOMMENDS'] as const).flatMap((variable) =>
      recipe[variable].flatMap((relation) => {
        const names = relationNames(relation);
        // One alternative is enough, and a relation for other architectures may name what this one lacks.
        if (names[0] === undefined || names.some(isKnown) || /[[$]/.test(relation)) return [];
        const guess = nearestWord(names[0], [...localNames, ...debian.real]);
        return {
          severity: variable === 'RECOMMENDS' ? 'warning' : 'error',
          line: lineOf(text, variable),
          message: `${variable} names ${names.join(' | ')}, which is neither in ${releaseName(workspace.target.suite)} nor made by a swirl`,
          remedy: guess ? `Did you mean ${guess}?` : "Find its name with 'apt-cache search', or write a swirl for it.",
        };
      }),
    );
  },
};
