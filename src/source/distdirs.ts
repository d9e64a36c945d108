import { lstatSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { versionOrNothing } from '../debian/version.js';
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

/** The directories in `distfiles/` that we made, or that are for one of these releases, each as `NAME VERSION`. */
export function ownDistdirs(workspace: Workspace, releases: ReadonlySet<string>): string[] {
  const parent = join(workspace.tree, 'distfiles');
  const isKnown = (name: string): boolean =>
    [...name.matchAll(/-/g)].some(({ index }) =>
      releases.has(`${name.slice(0, index)} ${versionOrNothing(name.slice(index + 1))}`),
    );
  return listDirectory(parent)
    .filter((name) => isKnown(name) || isFile(markOf(workspace, join(parent, name))))
    .map((name) => join(parent, name))
    .filter((path) => lstatSync(path).isDirectory());
}
