import { LONGEST_SYNOPSIS } from '../../../debian/description.js';
import { lineOf } from '../../../recipe/recipe.js';
import type { Rule } from '../rule.js';

export const longSynopsis: Rule = {
  name: 'long-synopsis',
  check({ recipe, text }) {
    const { length } = [...(recipe?.DESCRIPTION.synopsis ?? '')];
    if (length <= LONGEST_SYNOPSIS) return [];
    const remedy = `Keep it to ${LONGEST_SYNOPSIS}, and put the rest on further lines.`;
    return [
      {
        severity: 'warning',
        line: lineOf(text, 'DESCRIPTION'),
        message: `the synopsis has ${length} characters`,
        remedy,
      },
    ];
  },
};
