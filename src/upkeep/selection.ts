import { relationNames } from '../debian/relations.js';
import { field, parentName, type Package } from '../repository/packages.js';
import { SwirlError } from '../text/errors.js';
import type { Request } from './requests.js';
import type { Stock } from './stock.js';

export const nameOf = (item: Package): string => field(item, 'Package');
export const versionOf = (item: Package): string => field(item, 'Version');
export const forApt = (item: Package): string => `${nameOf(item)}=${versionOf(item)}`;

export function isInstalled({ host }: Stock, item: Package): boolean {
  const present = host.installed.get(nameOf(item));
  return present?.version === versionOf(item) && present.isWhole;
}

/** The packages that a request comes to, once its swirl is built. */
export function packagesFor(stock: Stock, { node, name = node?.name, exact }: Request): Package[] {
  const built = node ? stock.packagesOf(node).filter((item) => parentName(item) === nameOf(item)) : [];
  const named = built.filter((item) => nameOf(item) === name);
  const chosen = exact ? [exact] : named.length > 0 ? named : built;
  if (chosen.length === 0)
    throw new SwirlError(`the repository's index does not list ${name}`, { hint: "Run 'buildswirl repoupdate'." });
  return chosen.flatMap((item) => withSiblings(stock, item));
}

/** Packages of one build go together, and apt by itself moves none back to an earlier version. */
function withSiblings(stock: Stock, first: Package): Package[] {
  const sourceOf = (item: Package): string => field(item, 'Source').replace(/ .*/, '') || nameOf(item);
  const siblings = stock.published.filter(
    (item) => sourceOf(item) === sourceOf(first) && versionOf(item) === versionOf(first),
  );
  const found = new Set([
    first,
    ...siblings.filter((item) => stock.host.installed.has(nameOf(item)) && !isInstalled(stock, item)),
  ]);
  for (const item of found)
    for (const other of siblings)
      if (relationNames(field(item, 'Depends')).includes(nameOf(other)) && stock.versionsOf(nameOf(other))[0] !== other)
        found.add(other);
  return [...found];
}
