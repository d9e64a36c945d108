import { hostPackages, type Installed } from '../apt/installed.js';
import { staleNodes } from '../bulk/stale.js';
import { alreadyBuilt, atLatestRebuild } from '../pipeline/built.js';
import { freshnessFor } from '../rebuilds/catalogue.js';
import { packageNames } from '../recipe/dependencies.js';
import { unservedReason, type Recipe } from '../recipe/recipe.js';
import { survey, warnOfEncoding } from '../recipe/survey.js';
import { selectSwirls } from '../recipe/swirl.js';
import { formatTable } from '../report/style.js';
import { parentName, publishedPackages } from '../repository/packages.js';
import type { Workspace } from '../settings/workspace.js';
import { withoutKnownCredentials } from '../text/credentials.js';
import { printable } from '../text/text.js';
import { builtElsewhere, cameFrom } from '../upkeep/origins.js';
import type { Invocation } from './command-spec.js';
import { openContext, print, printJson } from './context.js';

export function stateOf(workspace: Workspace, recipe: Recipe): 'built' | 'changed' | 'not-built' {
  const built = alreadyBuilt(workspace, recipe);
  return built ? (built.changed ? 'changed' : 'built') : 'not-built';
}

export async function list(invocation: Invocation<{ json?: boolean }>): Promise<number> {
  const { task, workspace } = await openContext(invocation);
  const listed = selectSwirls(workspace.tree, invocation.args);
  const others = invocation.args.length > 0 ? [] : builtElsewhere(workspace, listed);
  const [surveyed, host] = await Promise.all([
    survey(task, workspace, [...listed, ...others]),
    workspace.targetSuffix ? undefined : hostPackages(task),
  ]);
  for (const item of surveyed) warnOfEncoding(task, item);
  const stale = await staleNodes(task, workspace, surveyed, freshnessFor(workspace, true));
  const isOurs = cameFrom(workspace);
  const installedOf = (names: readonly string[]): Installed | undefined =>
    names.flatMap((name) => host?.installed.get(name) ?? []).find(isOurs);

  const unfinished = new Set<string>();
  const swirls = surveyed.map((item) => {
    const { swirl, recipe, error } = item;
    const installed = installedOf(recipe ? packageNames(recipe) : [item.name ?? '']);
    if (installed && !installed.isWhole) unfinished.add(swirl.label);
    return {
      swirl: swirl.label,
      name: recipe?.PKGNAME ?? null,
      version: recipe ? atLatestRebuild(workspace, recipe).version : null,
      state: recipe ? stateOf(workspace, recipe) : 'broken',
      description: recipe ? withoutKnownCredentials(recipe.DESCRIPTION.synopsis) : null,
      error: error?.message ?? null,
      skipped: (recipe && unservedReason(recipe)) ?? null,
      installed: installed?.version ?? null,
      held: installed?.isHeld ?? false,
      rebuild: stale.get(item) ?? null,
    };
  });
  if (invocation.flags.json) return (printJson({ swirls }), 0);
  if (swirls.length === 0) return (print(`${workspace.tree} has no swirls yet. 'buildswirl new <url>' writes one.`), 0);

  const rows = swirls.map(({ swirl, version, state, description, error, skipped, installed, held, rebuild }) => [
    swirl,
    version ?? '',
    skipped ? `not for ${workspace.target.arch}` : rebuild ? 'needs rebuild' : state.replace('-', ' '),
    [installed, held && 'held', unfinished.has(swirl) && 'unfinished'].filter(Boolean).join(', '),
    description ?? error ?? '',
  ]);
  print(formatTable([['SWIRL', 'VERSION', 'STATE', 'INSTALLED', 'DESCRIPTION'], ...rows]));
  const made = new Set(surveyed.flatMap(({ recipe, name = '' }) => (recipe ? packageNames(recipe) : name)));
  const published = invocation.args.length > 0 ? [] : publishedPackages(workspace.repository).map(parentName);
  const unlisted = [...new Set(published)].flatMap((name) => (!made.has(name) && installedOf([name])) || []);
  for (const { name, version } of unlisted) print(`${name} ${version} is installed too, from none of these swirls.`);
  for (const [{ swirl }, reason] of stale) print(printable(`${swirl.label} needs a rebuild: ${reason}.`));
  if (stale.size > 0)
    print("'buildswirl upgrade' rebuilds those that are installed, and 'buildswirl masstest --stale' any.");
  return 0;
}
