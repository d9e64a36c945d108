import { SwirlError } from '../text/errors.js';
import { nearestWord } from '../text/spelling.js';
import { field, parentName, sortPackages, type Package } from './packages.js';

/** All but the newest `keep` versions of each package and architecture. */
export function olderVersions(packages: readonly Package[], keep: number): Package[] {
  const names = new Set(packages.map((item) => field(item, 'Package')));
  const independent = new Set(packages.filter((item) => field(item, 'Architecture') === 'all').map(parentName));
  const kept = new Map<string, Set<string>>();
  const versionsKept = (item: Package): Set<string> => {
    const arch = field(item, 'Architecture');
    // A package that changes between "any" and "all" is still one package.
    const key = `${parentName(item)} ${independent.has(parentName(item)) ? '' : arch}`;
    return kept.get(key) ?? (kept.set(key, new Set()).get(key) as Set<string>);
  };

  for (const item of sortPackages(packages)) {
    const followsParent = field(item, 'Package') !== parentName(item) && names.has(parentName(item));
    if (!followsParent && versionsKept(item).size < keep) versionsKept(item).add(field(item, 'Version'));
  }
  return sortPackages(packages.filter((item) => !versionsKept(item).has(field(item, 'Version'))));
}

/** The packages that `name`, `name=version` or a file name stands for, with their dbgsym. */
export function matchPackages(packages: readonly Package[], patterns: readonly string[]): Package[] {
  const chosen = patterns.flatMap((pattern) => {
    const [name = '', version] = pattern.split('=');
    const matches = packages.filter(
      (item) =>
        `/${pattern}`.endsWith(`/${item.file}`) ||
        (field(item, 'Package') === name &&
          [undefined, field(item, 'Version'), field(item, 'Version').replace(/^\d+:/, '')].includes(version)),
    );
    if (matches.length > 0) return matches;
    const guess = nearestWord(name, packages.map(parentName));
    throw new SwirlError(`the repository has no ${pattern}`, {
      hint: guess && guess !== name ? `Did you mean ${guess}?` : "'buildswirl repo list' shows what it has.",
    });
  });
  const identity = (item: Package, name: string): string =>
    `${name} ${field(item, 'Version')} ${field(item, 'Architecture')}`;
  const identities = new Set(chosen.map((item) => identity(item, field(item, 'Package'))));
  return sortPackages(
    packages.filter((item) => chosen.includes(item) || identities.has(identity(item, parentName(item)))),
  );
}
