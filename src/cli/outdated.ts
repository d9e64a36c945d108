import { NowhereToLook } from '../author/releases.js';
import { findUpdate, SITES_AT_ONCE } from '../author/updates.js';
import { mapConcurrently } from '../processes/concurrency.js';
import { surveySources, type Surveyed } from '../recipe/survey.js';
import { selectSwirls } from '../recipe/swirl.js';
import { formatTable } from '../report/style.js';
import { explain } from '../text/errors.js';
import type { Invocation } from './command-spec.js';
import { openContext, print, printJson, type Context } from './context.js';

interface Row {
  swirl: string;
  name: string | null;
  version: string | null;
  newest: string | null;
  state: 'outdated' | 'current' | 'unknown' | 'failed';
  error: string | null;
}

async function check({ task, workspace }: Context, { swirl, recipe, error }: Surveyed): Promise<Row> {
  const known = { swirl: swirl.label, name: recipe?.PKGNAME ?? null, version: recipe?.VERSION.typed ?? null };
  try {
    if (!recipe) throw error;
    const { version: newest, isDue } = await findUpdate(task, workspace.settings, recipe);
    return { ...known, newest, state: isDue ? 'outdated' : 'current', error: null };
  } catch (cause) {
    task.signal.throwIfAborted();
    return {
      ...known,
      newest: null,
      state: cause instanceof NowhereToLook ? 'unknown' : 'failed',
      error: explain(cause).message,
    };
  }
}

export async function outdated(invocation: Invocation<{ json?: boolean }>): Promise<number> {
  const context = await openContext(invocation);
  const surveyed = await surveySources(
    context.task,
    context.workspace,
    selectSwirls(context.workspace.tree, invocation.args),
  );
  const swirls = await mapConcurrently(surveyed, SITES_AT_ONCE, (item) => check(context, item));
  if (invocation.flags.json) {
    printJson({ swirls });
  } else {
    const rows = swirls.map(({ swirl, version, newest, state, error }) => [
      swirl,
      version ?? '',
      newest ?? '',
      error ? `${state}: ${error}` : state,
    ]);
    print(formatTable([['SWIRL', 'VERSION', 'NEWEST', 'STATE'], ...rows]));
    if (swirls.some(({ state }) => state === 'outdated'))
      print("'buildswirl bump <dir>' moves a swirl to its newest release.");
    if (swirls.some(({ error }) => error))
      print('WATCH_URL and WATCH_PATTERN in a buildfile say where to look, and for what.');
  }
  return swirls.some(({ state }) => state === 'failed') ? 1 : 0;
}
