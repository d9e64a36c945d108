import { existsSync, lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { HOOKS_DIRECTORY } from '../chroot/jobs/hooks.js';
import { readText } from '../files/encoding.js';
import { isAccessible, isFile, isInside, listDirectory, unlessMissing } from '../files/files.js';
import { allCaptures, allMatches } from '../kinds/reading.js';
import type { Task } from '../processes/task.js';
import { distName } from '../recipe/recipe.js';
import { reachable, type Node } from './graph.js';
import type { PlanItem } from './plan.js';

const SCRIPT_LIMIT = 1 << 20;
// $buildswirl_is_at/keys/a.pub, "$swirldir"/../common, "${swirldir}/my notes"; with the rest of the line, up to a quote
const BELOW_VARIABLE = /\$\{?(buildswirl_is_at|swirldir)\}?"?\/(?=([^\n"';|&<>)]*))/g;
// . ./lib/common.sh, . lib/common.sh
const SOURCED = /(?:^|[;&|])\s*\.\s+"?([\w+@./-]+)(?![^\s";])/gm;
// cat ./version. In a hook ./ is the source directory, so this never sends a directory or a hidden file.
const BELOW_DOT = /(?<![\w$/.}")-])\.\/(\w[\w+@./-]*)(?![^\s"');])/g;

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
    namedPaths(task, tree, node).forEach(add);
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
function namedPaths(task: Task, tree: string, { swirl: { buildfile, directory, label }, recipe }: Node): string[] {
  const belowVariable = (variable: string, rest: string): string[] => {
    const base = variable === 'swirldir' ? directory : tree;
    const words = rest
      .replace(
        /\$\{?(PKGNAME|VERSION)\b\}?/g,
        (_, name) => (name === 'PKGNAME' ? recipe?.PKGNAME : recipe?.VERSION.typed) ?? '',
      )
      .split(' ');
    const [first = ''] = words;
    // Where a path with spaces ends shows only in what exists.
    const path = words
      .map((_, index) => resolve(base, words.slice(0, index + 1).join(' ')))
      .findLast((candidate) => existsSync(candidate));
    const start = resolve(base, first.replace(/[^/]*[$*?[`].*/, ''));
    const isDeclared = recipe?.TREE_FILES.some((named) => isInside(start, resolve(tree, named)));
    const staysInSwirl = variable === 'swirldir' && !first.startsWith('.');
    if (!path && /[$*?[`]/.test(first) && !staysInSwirl && !isDeclared)
      task.emit({
        type: 'warning',
        text: `${label}: what $${variable}/${first} stands for is not sent; name it in TREE_FILES`,
      });
    return path && !isInside(path, directory) ? [path] : [];
  };
  const namedIn = (script: string): string[] => {
    if (
      !isFile(script) ||
      !isAccessible(script, 'read') ||
      !isInside(tree, script) ||
      statSync(script).size > SCRIPT_LIMIT
    )
      return [];
    const code = readText(script).replace(/(^|\s)#.*/g, '$1');
    const files = [...allCaptures(SOURCED, code), ...allCaptures(BELOW_DOT, code)].map((path) => resolve(tree, path));
    return [
      ...files.filter(isFile),
      ...allMatches(BELOW_VARIABLE, code).flatMap(([variable = '', rest = '']) => belowVariable(variable, rest)),
    ];
  };
  return [
    ...reachable([buildfile], (path) =>
      path === buildfile || /(\.(sh|inc)|\/[^.]+)$/.test(path) ? namedIn(path) : [],
    ),
  ];
}
