import { findingFrom, type Rule } from '../rule.js';

/** Everything that reading the buildfile refuses or warns of. */
export const recipe: Rule = {
  name: 'recipe',
  check({ node: { problems, error }, swirl }) {
    return error && !problems.some(({ severity }) => severity === 'error')
      ? [findingFrom(error, swirl), ...problems]
      : [...problems];
  },
};
