import { respelling } from '../debian/version-order.js';
import type { CheckFinding } from '../text/finding.js';
import type { Recipe } from '../recipe/recipe.js';

export function versionOrder({ VERSION, OPTIONS, SKIP_CHECKS, REVISION }: Recipe): CheckFinding[] {
  const better = respelling(VERSION.valid);
  if (!better || OPTIONS.includes('respell') || SKIP_CHECKS.includes('version-order')) return [];
  const [own, release] = [VERSION.valid, better.release].map((version) => `${version}+swirl${REVISION}`);
  const [older, newer] = better.belongs === 'after' ? [release, own] : [own, release];
  return [
    {
      check: 'version-order',
      severity: 'warning',
      message: `with VERSION ${VERSION.typed}, apt will not upgrade from ${older} to ${newer}`,
      remedy: `VERSION=${better.version} sorts rightly. The option respell gives the package that spelling, and leaves $VERSION as it is for SOURCE.`,
      edit: { variable: 'OPTIONS', add: 'respell' },
    },
  ];
}
