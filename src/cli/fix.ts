import { join } from 'node:path';
import { fixSwirl, type Fixing } from '../author/fix/fix.js';
import { writeAtomically } from '../files/files.js';
import { buildSwirls } from '../pipeline/build.js';
import { isFailure, unserved, type BuildEvent, type Outcome, type Sink } from '../pipeline/events.js';
import { attempt } from '../processes/process.js';
import { withScratch } from '../processes/scratch.js';
import { swirlDependencies } from '../recipe/dependencies.js';
import { survey } from '../recipe/survey.js';
import { locateSwirl, type Swirl } from '../recipe/swirl.js';
import { redact } from '../text/credentials.js';
import { UsageError } from '../text/errors.js';
import { printable } from '../text/text.js';
import { secondsSince } from '../text/units.js';
import { installAdvice } from './build.js';
import type { Invocation } from './command-spec.js';
import { openContext, print, type Context } from './context.js';

export async function fix(invocation: Invocation): Promise<number> {
  const [path] = invocation.args;
  if (path === undefined)
    throw new UsageError('say which swirl to fix', { hint: 'As in: buildswirl fix myswirls/foo' });
  const context = await openContext(invocation);
  return fixAndAdvise(context, locateSwirl(context.workspace.tree, path));
}

export async function fixAndAdvise(context: Context, swirl: Swirl): Promise<number> {
  const outcome = await fixAndReport(context, swirl);
  if (outcome.outcome === 'built' && !context.workspace.targetSuffix) print(installAdvice([swirl]));
  return isFailure(outcome) ? 1 : 0;
}

export async function fixAndReport(context: Context, swirl: Swirl): Promise<Outcome> {
  const { task, workspace, sink } = context;
  const [{ recipe, error } = {}] = await survey(task, workspace, [swirl]);
  if (!recipe) throw error;
  const skipped = unserved(recipe);
  if (skipped) return (sink({ type: 'outcome', outcome: skipped }, swirl), skipped);
  const obstacle = (await buildSwirls(context, swirlDependencies(workspace.tree, recipe))).find(isFailure);
  if (obstacle) return obstacle;

  sink({ type: 'start', recipe }, swirl);
  const rounds = roundsView(sink);
  const fixing = await fixSwirl({ ...context, shells: false, sink: rounds.sink }, task, recipe, rounds.report);
  rounds.finish();
  for (const { edit } of fixing.repairs)
    if ('add' in edit && edit.variable === 'CONFLICTS')
      task.emit({ type: 'warning', text: `installing it will remove ${edit.add}, where that is installed` });
  const changes = await differences(context, fixing);
  if (changes) print(changes);
  sink({ type: 'outcome', outcome: fixing.outcome }, swirl);
  return fixing.outcome;
}

/** One line for a round, in place of one for each phase. Only the last round's remarks still hold, so only they are shown. */
function roundsView(sink: Sink): {
  sink: Sink;
  report(number: number, works: boolean, text: string): void;
  finish(): void;
} {
  let began = Date.now();
  let remarks: BuildEvent[] = [];
  return {
    sink(event, swirl) {
      const isLongWait = event.type === 'notice' && /^(creating|waiting|checking) /.test(event.text);
      if (event.type === 'start') remarks = [];
      else if ((event.type === 'notice' || event.type === 'warning') && !isLongWait) remarks.push(event);
      else if (event.type !== 'phase-end') sink(event, swirl);
    },
    report(number, ok, text) {
      sink({ type: 'phase-end', name: `round ${number}`, seconds: secondsSince(began), note: redact(text), ok });
      began = Date.now();
    },
    finish: () =>
      remarks
        .filter((event) => !('text' in event && event.text.startsWith('looking in ')))
        .forEach((event) => sink(event)),
  };
}

function differences({ task }: Context, { workbench }: Fixing): Promise<string> {
  const { label } = workbench.recipe.swirl;
  return withScratch(async (scratch) => {
    let text = '';
    for (const [name, original] of [...workbench.originals].filter(([name]) => !name.startsWith('locks/'))) {
      const sides = [original, workbench.read(name)].map((content, side) => {
        writeAtomically(join(scratch, String(side)), content ?? '');
        return join(scratch, String(side));
      });
      const labels = [original ? `${label}/${name}` : '/dev/null', `${label}/${name}`].map((text) => `--label=${text}`);
      text += (await attempt(task, ['diff', '--unified=2', ...labels, ...sides], { stdout: 'capture' })).stdout;
    }
    return redact(printable(text));
  });
}
