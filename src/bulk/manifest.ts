import { lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { HOOKS_DIRECTORY } from '../chroot/jobs/hooks.js';
import { readText } from '../files/encoding.js';
import { isAccessible, isFile, isInside, listDirectory, unlessMissing } from '../files/files.js';
import type { Task } from '../processes/task.js';
import { distName } from '../recipe/recipe.js';
import type { Swirl } from '../recipe/swirl.js';
import { reachable } from './graph.js';
import type { PlanItem } from './plan.js';

const SCRIPT_LIMIT = 1 << 20;
// Such as ./lib/common.sh, $buildswirl_is_at/keys/a.pub, "$swirldir"/../shared or ${swirldir}/.settings
const NAMED_PATH =
  /(?:\$\{?(buildswirl_is_at|swirldir)\}?"?|(?<![\w$/.}")-])\.)\/([\w+@./-]+)|^\s*\.\s+"?([\w+@-][\w+@./-]*)/gm;

/**
 * What builds need of the tree, as relative paths of files, links and directories. The tree may be somebody's home,
 * so nothing else goes: only the swirls, their downloads, what they name, the pbuilder hooks and the settings.
 */
export function filesToSend(task: Task, tree: string, plan: readonly PlanItem[]): string[] {
  const sent = new Set<string>();
  const add = (path: string): void => {
    const name = relative(tree, path);
    const status = isInside(tree, path) && name && !sent.has(name) ? unlessMissing(() => lstatSync(path)) : undefined;
    if (!status || basename(path) === '.git') return;
    // Reached through a link, it goes where it really is, and so does the link.
    const link = parentsOf(name).find((parent) => lstatSync(join(tree, parent)).isSymbolicLink());
    if (link) return (sent.add(link), add(join(realpathSync(dirname(path)), basename(path))));
    sent.add(name);
    if (status.isDirectory()) for (const child of listDirectory(path)) add(join(path, child));
    if (!status.isSymbolicLink()) return;
    const target = resolve(dirname(path), readlinkSync(path));
    if (isInside(tree, target)) add(target);
    else task.emit({ type: 'warning', text: `${name} is a link out of the tree, to ${target}, which is not sent` });
  };

  for (const path of ['swirlbuild.yaml', HOOKS_DIRECTORY]) add(join(tree, path));
  for (const { node, action } of plan) {
    const { swirl, recipe } = node;
    for (const name of listDirectory(swirl.directory)) if (!name.startsWith('.')) add(join(swirl.directory, name));
    namedPaths(tree, swirl).forEach(add);
    for (const path of recipe?.TREE_FILES ?? []) add(resolve(tree, path));
    // A dependency may be named through a link.
    for (const path of recipe?.SWIRL_DEPENDS ?? [])
      if (isFile(resolve(tree, path, 'build'))) add(resolve(tree, path, 'build'));
    if (action === 'build' && recipe) add(join(tree, 'distfiles', distName(recipe)));
  }
  return [...sent].sort();
}

function parentsOf(path: string): string[] {
  return dirname(path) === '.' ? [] : [...parentsOf(dirname(path)), dirname(path)];
}

/** The paths that a buildfile spells out, and in turn those of the scripts among them. */
function namedPaths(tree: string, { buildfile, directory }: Swirl): string[] {
  const namedIn = (script: string): string[] => {
    if (
      !isFile(script) ||
      !isAccessible(script, 'read') ||
      !isInside(tree, script) ||
      statSync(script).size > SCRIPT_LIMIT
    )
      return [];
    const code = readText(script).replace(/(^|\s)#.*/g, '$1');
    return [...code.matchAll(NAMED_PATH)].flatMap(([, variable, path = '', sourced = '']) => {
      const named = resolve(variable === 'swirldir' ? directory : tree, path || sourced);
      // In a hook, ./ is the source directory, so that spelling never sends a whole directory of the tree.
      return (variable ? !isInside(named, directory) : isFile(named)) ? named : [];
    });
  };
  return [
    ...reachable([buildfile], (path) =>
      path === buildfile || /(\.(sh|inc)|\/[^.]+)$/.test(path) ? namedIn(path) : [],
    ),
  ];
}
