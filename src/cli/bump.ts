import { bumpSwirl } from '../author/bump.js';
import { findUpdate } from '../author/updates.js';
import { surveySources } from '../recipe/survey.js';
import { locateSwirl } from '../recipe/swirl.js';
import { quoteWord } from '../text/shell-words.js';
import type { Invocation } from './command-spec.js';
import { openContext, print, succeeded } from './context.js';

export async function bump(invocation: Invocation): Promise<number> {
  const [path = '.', chosen] = invocation.args;
  const context = await openContext(invocation);
  const { task, workspace } = context;
  const swirl = locateSwirl(workspace.tree, path);
  const [surveyed] = await surveySources(task, workspace, [swirl]);
  if (!surveyed?.recipe) throw surveyed?.error;
  const { recipe } = surveyed;

  const update = await findUpdate(task, workspace.settings, recipe, chosen);
  if (!update.isDue) {
    print(`${swirl.label} is already at ${recipe.VERSION.typed}.`);
    return 0;
  }
  if (!succeeded(context, await bumpSwirl(context, task, recipe, update))) return 1;
  print(
    `${swirl.label}: ${recipe.VERSION.typed} -> ${update.version}. Build it with: buildswirl ${quoteWord(swirl.label)}`,
  );
  return 0;
}
