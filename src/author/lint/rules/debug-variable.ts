import { lineOf } from '../../../recipe/recipe.js';
import type { Rule } from '../rule.js';

export const debugVariable: Rule = {
  name: 'debug-variable',
  check: ({ recipe, text }) =>
    (['DEBUG_SOURCE', 'DEBUG_RMPKG'] as const)
      .filter((name) => recipe?.[name])
      .map((name) => ({
        // With DEBUG_SOURCE nothing is ever built.
        severity: name === 'DEBUG_SOURCE' ? 'error' : 'warning',
        line: lineOf(text, name),
        message: `${name} is left over`,
        remedy: `Remove it, and set it for one run instead: ${name}=1 buildswirl <dir>`,
      })),
};
