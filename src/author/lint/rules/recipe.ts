import { findingFrom, type Rule } from '../rule.js';

/** Everything that reading the buildfile refuses or warns of. */
export const recipe: Rule = {
  name: 'recipe',
  check({ node: { problems, error }, swirl }) {
    const findings = problems.map(({ severity, line, message, hint = '' }) => ({
      severity,
      line,
      message,
      remedy: hint,
    }));
    return error && !findings.some(({ severity }) => severity === 'error')
      ? [findingFrom(error, swirl), ...findings]
      : findings;
  },
};
