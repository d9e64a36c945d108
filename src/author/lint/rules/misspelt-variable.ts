import { lineOf } from '../../../recipe/recipe.js';
import { VARIABLE_NAMES } from '../../../recipe/variables.js';
import { nearestWord } from '../../../text/spelling.js';
import type { Rule } from '../rule.js';

// What other ports trees call them.
const synonyms: Record<string, string> = {
  DEPENDS: 'RUN_DEPENDS',
  MAKEDEPENDS: 'BUILD_DEPENDS',
  PKGVER: 'VERSION',
  PKGREL: 'REVISION',
};

export const misspeltVariable: Rule = {
  name: 'misspelt-variable',
  check({ text }) {
    const assigned = new Set([...text.matchAll(/^([A-Za-z_]\w*)=/gm)].map(([, name = '']) => name));
    // A variable that the buildfile reads again is its own.
    const unread = [...assigned].filter(
      (name) => !VARIABLE_NAMES.includes(name) && !new RegExp(`\\$[{(]*${name}\\b`).test(text),
    );
    return unread.flatMap((name) => {
      const meant = synonyms[name.toUpperCase()] ?? nearestWord(name, VARIABLE_NAMES);
      return meant
        ? {
            severity: 'error',
            line: lineOf(text, name),
            message: `${name} has no effect`,
            remedy: `Did you mean ${meant}?`,
          }
        : [];
    });
  },
};
