import { join } from 'node:path';
import { hasChanged } from '../recipe/fingerprint.js';
import { asRebuild, type Recipe } from '../recipe/recipe.js';
import { buildStem, findBuilt, rebuildCount, type BuildIdentity, type Built } from '../repository/records.js';
import type { Workspace } from '../settings/workspace.js';
import { SwirlError } from '../text/errors.js';
import { quoteWord } from '../text/shell-words.js';
import { outcomeOf, type Outcome } from './events.js';

export function identityOf({ target }: Workspace, { PKGNAME, localVersion, EPOCH }: Recipe): BuildIdentity {
  return { name: PKGNAME, localVersion, epoch: Number(EPOCH ?? 0), arch: target.arch };
}

const exactBuild = (workspace: Workspace, recipe: Recipe): Built | undefined =>
  findBuilt(workspace.repository, identityOf(workspace, recipe));

function rebuildsSoFar(workspace: Workspace, recipe: Recipe): number {
  return rebuildCount(workspace.repository, buildStem(identityOf(workspace, recipe)).replace(/\+rebuild\d+_/, '_'));
}

/** A swirl stands for its latest rebuild, if the repository has one. */
export function atLatestRebuild(workspace: Workspace, recipe: Recipe): Recipe {
  for (let number = recipe.rebuild ? 0 : rebuildsSoFar(workspace, recipe); number > 0; number--) {
    const built = exactBuild(workspace, asRebuild(recipe, { number, causes: [] }));
    if (built) return asRebuild(recipe, { number, causes: built.record?.rebuiltFor ?? [] });
  }
  return recipe;
}

export function atNextRebuild(workspace: Workspace, recipe: Recipe, causes: readonly string[]): Recipe {
  const number = rebuildsSoFar(workspace, recipe) + 1;
  return asRebuild(recipe, { number, causes: [...(recipe.rebuild?.causes ?? []), ...causes] });
}

export function latestBuild(workspace: Workspace, recipe: Recipe): Built | undefined {
  return exactBuild(workspace, atLatestRebuild(workspace, recipe));
}

export function logPath(workspace: Workspace, recipe: Recipe): string {
  const directory = join(workspace.tree, 'logs', workspace.targetSuffix.slice(1));
  return join(directory, `${buildStem(identityOf(workspace, atLatestRebuild(workspace, recipe)))}.log`);
}

/** The outcome for a recipe whose version is in the repository; `undefined` if it is not. */
export function alreadyBuilt(workspace: Workspace, given: Recipe): Outcome | undefined {
  const recipe = atLatestRebuild(workspace, given);
  const built = exactBuild(workspace, recipe);
  if (!built) return undefined;
  const changed = built.record && hasChanged(recipe.swirl, built.record);
  const findings = built.record?.findings?.filter(({ check }) => !recipe.SKIP_CHECKS.includes(check)) ?? [];
  return outcomeOf(recipe.swirl, recipe, { outcome: 'up-to-date', packages: built.packages, changed, findings });
}

/** The paths of a recipe's packages, for work that needs them. */
export function requireBuilt(workspace: Workspace, recipe: Recipe): readonly string[] {
  const built = latestBuild(workspace, recipe);
  if (built) return built.packages;
  throw new SwirlError(`${recipe.PKGNAME} ${recipe.version} is not in the repository`, {
    hint: `Build it first: buildswirl ${quoteWord(recipe.swirl.label)}`,
  });
}
