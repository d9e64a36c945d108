import { basename } from 'node:path';
import { readText } from '../files/encoding.js';
import { isAccessible } from '../files/files.js';
import { treeSwirls, type Swirl } from '../recipe/swirl.js';
import { parentName, publishedPackages } from '../repository/packages.js';
import type { Workspace } from '../settings/workspace.js';

/** What a shell offers for an argument. No buildfile is run for that. */
export function treeWords({ tree, repository }: Workspace, what: 'names' | 'directories'): string[] {
  const swirls = treeSwirls(tree);
  const words =
    what === 'directories'
      ? swirls.map(({ label }) => label)
      : [...swirls.map(writtenName), ...publishedPackages(repository).map(parentName)];
  // bash would expand anything else.
  return [...new Set(words)].filter((word) => /^\w[\w+./-]*$/.test(word)).sort();
}

function writtenName({ buildfile, directory }: Swirl): string {
  const text = isAccessible(buildfile, 'read') ? readText(buildfile) : '';
  return /^PKGNAME=["']?([a-z0-9+.-]+)["']?\s*(#|$)/m.exec(text)?.[1] ?? basename(directory);
}
