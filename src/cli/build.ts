import { buildSwirls } from '../pipeline/build.js';
import { isFailure, type Outcome } from '../pipeline/events.js';
import { locateSwirl, type Swirl } from '../recipe/swirl.js';
import { shortPath } from '../report/style.js';
import { quoteWord } from '../text/shell-words.js';
import { nameOf, type Invocation } from './command-spec.js';
import { openContext, print, type Context } from './context.js';

export async function build(invocation: Invocation): Promise<number> {
  const context = await openContext(invocation);
  // As this is the default command, a misspelt one ends up here too.
  const commands = invocation.grammar.commands.map(nameOf);
  const swirls = invocation.args.map((path) => locateSwirl(context.workspace.tree, path, commands));
  const outcomes = await buildSwirls(context, swirls);
  await nameAnyCycle(context, outcomes);
  if (outcomes.some(isFailure)) return 1;
  if (outcomes.some(({ outcome }) => outcome === 'built') && !context.workspace.targetSuffix)
    print(installAdvice(swirls));
  return 0;
}

/** A cycle through BUILD_DEPENDS is a fault only when Debian cannot break it, which shows as an unsatisfiable root. */
async function nameAnyCycle({ task, workspace, signal }: Context, outcomes: readonly Outcome[]): Promise<void> {
  const stuck = outcomes.filter(({ phase }) => phase === 'root').map(({ swirl }) => swirl);
  if (stuck.length === 0 || signal.aborted) return;
  const [{ orderGraph }, { loadNodes }] = await Promise.all([import('../bulk/graph.js'), import('../bulk/load.js')]);
  orderGraph(await loadNodes(task, workspace, stuck));
}

export function installAdvice(swirls: readonly Swirl[]): string {
  return `Install with: buildswirl install ${swirls.map(({ directory }) => quoteWord(shortPath(directory).replace(/^[^/]*$/, './$&'))).join(' ')}`;
}
