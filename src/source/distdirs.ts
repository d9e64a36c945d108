import { lstatSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isFile, listDirectory, makeDirectory } from '../files/files.js';
import { keyOf } from '../files/hash.js';
import type { Workspace } from '../settings/workspace.js';

/** In the cache, so that nothing but downloads is ever in `distfiles/`. */
function markOf({ cache }: Workspace, distdir: string): string {
  return join(cache, 'distdirs', keyOf(distdir));
}

/** Notes that a directory in `distfiles/` is one of ours, which `clean` may remove. */
export function rememberDistdir(workspace: Workspace, distdir: string): void {
  const mark = markOf(workspace, distdir);
  if (isFile(mark)) return;
  makeDirectory(dirname(mark));
  writeFileSync(mark, '');
}

/** The directories in `distfiles/` that we made, or that are `<PKGNAME>-<VERSION>` for one of these names. */
export function ownDistdirs(workspace: Workspace, packageNames: ReadonlySet<string>): string[] {
  const parent = join(workspace.tree, 'distfiles');
  const hasKnownName = (name: string): boolean =>
    [...name.matchAll(/-(?=[A-Za-z]{0,7}[-_.]?\d)/g)].some(({ index }) => packageNames.has(name.slice(0, index)));
  return listDirectory(parent)
    .filter((name) => hasKnownName(name) || isFile(markOf(workspace, join(parent, name))))
    .map((name) => join(parent, name))
    .filter((path) => lstatSync(path).isDirectory());
}
