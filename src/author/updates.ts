import { compareVersions, debianVersion } from '../debian/version.js';
import type { Task } from '../processes/task.js';
import type { Recipe } from '../recipe/recipe.js';
import type { Settings } from '../settings/settings.js';
import { forgeLink } from '../source/forges.js';
import { branchHead, describeCommit } from '../source/git-references.js';
import { SwirlError, UsageError } from '../text/errors.js';
import { newestRelease } from './releases.js';
import { nextSnapshot } from './snapshots.js';

/** Where a swirl can move to. */
export interface Update {
  /** As VERSION would have it. */
  version: string;
  /** On a branch, the commit that is pinned and the one to take its place. */
  commits?: { from: string; to: string };
  /** False if the swirl is there already, or past it. */
  isDue: boolean;
}

export const SITES_AT_ONCE = 8;

/** Upstream's newest release, or the head of the branch that the swirl follows. `chosen` names another. */
export async function findUpdate(task: Task, settings: Settings, recipe: Recipe, chosen?: string): Promise<Update> {
  if (recipe.WATCH_BRANCH) return onBranch(task, settings, recipe, chosen);
  if (chosen) return { version: chosen, isDue: chosen !== recipe.VERSION.typed };
  const version = await newestRelease(task, settings, recipe);
  return { version, isDue: compareVersions(debianVersion(version), recipe.VERSION.valid) > 0 };
}

async function onBranch(task: Task, settings: Settings, recipe: Recipe, chosen: string | undefined): Promise<Update> {
  const { SOURCE, VERSION, WATCH_BRANCH, swirl } = recipe;
  const { repository, commit: from } = forgeLink(SOURCE?.url ?? '') ?? {};
  if (!repository || !from)
    throw new SwirlError(`${swirl.label}/build sets WATCH_BRANCH, but its SOURCE pins no commit`, {
      hint: "Write SOURCE as git+URL#commit=HASH, or as a forge's archive of that commit.",
    });
  if (chosen && !/^[0-9a-f]{7,64}$/.test(chosen))
    throw new UsageError(`${swirl.label} follows a branch, so it moves to a commit and not to '${chosen}'`, {
      hint: "Give the commit's hash, or nothing for the head of the branch.",
    });
  const head = chosen ?? (await branchHead(task, settings, repository, WATCH_BRANCH));
  if (head.startsWith(from.toLowerCase()) || from.startsWith(head)) return { version: VERSION.typed, isDue: false };
  const { commit: to, time } = await describeCommit(task, repository, head);
  return { version: nextSnapshot(VERSION.typed, time, to), commits: { from, to }, isDue: true };
}
