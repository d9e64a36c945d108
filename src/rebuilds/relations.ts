import { relationNames } from '../debian/relations.js';
import { compareVersions } from '../debian/version.js';
import type { Catalogue } from './catalogue.js';

// libicu72 and libicu76, libpython3.11 and libpython3.13, libssl1.1 and libssl3t64
const stemOf = (name: string): string => name.replace(/(?<=\d)(t64|[a-z]\d*)$|[\d.-]/g, '');

const INTERFACE = /a[bp]i-?\d/;

/** Why relations that a build arrived at are no longer those that it would. `then` is what was installed for it. */
export function outdatedRelations(
  relations: readonly string[],
  then: ReadonlyMap<string, string>,
  now: Catalogue,
): string[] {
  const linkable = linkableNow(then, now);
  return relations.flatMap((relation) => {
    const alternatives = relationNames(relation);
    // An interface such as perlapi-5.36.0 is only ever provided, so no .buildinfo lists it.
    if (alternatives.every((other) => INTERFACE.test(other) && !then.has(other) && !now.has(other)))
      return alternatives.slice(0, 1).map((other) => `${other} is gone`);
    const [, name = '', operator, bound = ''] = /^([^\s:|]+)(?::\w+)?(?: \((\S+) (\S+)\))?/.exec(relation) ?? [];
    // Of those with alternatives, only a library's comes from linking.
    if (!then.has(name) || (alternatives.length > 1 && !/^lib.*\d/.test(name))) return [];
    const version = now.field(name, 'Version');
    if (version && version !== then.get(name) && exceeds(version, operator, bound))
      return `${name} went from ${then.get(name)} to ${version}`;
    const kin = linkable.filter((other) => stemOf(other) === stemOf(name) && !then.has(other));
    // libx264-164 and libx265-199 have one stem.
    const successor = kin.find((other) => other.startsWith(name.replace(/[\d.]+$/, ''))) ?? kin[0];
    // A renamed package with the same soname provides the old name.
    const isRenamed = successor && relationNames(now.field(successor, 'Provides') ?? []).includes(name);
    if (successor && !isRenamed && !linkable.includes(name)) return `${name} has given way to ${successor}`;
    return alternatives.some((other) => now.has(other)) ? [] : `${name} is gone`;
  });
}

function exceeds(version: string, operator: string | undefined, bound: string): boolean {
  if (operator === '<<') return compareVersions(version, bound) >= 0;
  return (operator === '=' || operator === '<=') && compareVersions(version, bound) > 0;
}

/** What the same development packages bring today. */
function linkableNow(then: ReadonlyMap<string, string>, now: Catalogue): string[] {
  const isForDevelopment = (name: string): boolean => /-dev(el)?$/.test(name);
  const before = [...then.keys()].filter(isForDevelopment);
  const needsOf = (name: string): string[] => relationNames(now.field(name, 'Depends') ?? []);
  // libboost-dev leads to another versioned one than it did, and the old one may still be there.
  const isReplaced = (name: string): boolean =>
    before.flatMap(needsOf).some((other) => !then.has(other) && stemOf(other) === stemOf(name));
  const found = new Set(before.filter((name) => !/\d/.test(name) || !isReplaced(name)));
  for (const name of found) if (isForDevelopment(name)) for (const need of needsOf(name)) found.add(need);
  return [...found];
}
