import { runTable } from '../pipeline/loop.js';
import type { Phase } from '../pipeline/phase.js';
import { REPRODUCTION_PHASES } from '../pipeline/phases/reproduction.js';
import { TRIAL_PHASES } from '../pipeline/phases/trial.js';
import { locateSwirl } from '../recipe/swirl.js';
import { title } from '../report/outcome-text.js';
import type { Invocation } from './command-spec.js';
import { openContext, print, succeeded } from './context.js';

async function verify(invocation: Invocation, phases: readonly Phase[], verdict: string): Promise<number> {
  const context = await openContext(invocation);
  let status = 0;
  for (const swirl of invocation.args.map((path) => locateSwirl(context.workspace.tree, path))) {
    const outcome = await runTable(context, swirl, phases, { appendLog: true });
    if (outcome.reason) context.sink({ type: 'outcome', outcome }, swirl);
    else if (succeeded(context, outcome)) print(`${title(outcome)} ${verdict}.`);
    else status = 1;
    if (context.signal.aborted) break;
  }
  return status;
}

export function test(invocation: Invocation): Promise<number> {
  return verify(invocation, TRIAL_PHASES, 'passed');
}

export function reproduce(invocation: Invocation): Promise<number> {
  return verify(
    { ...invocation, flags: { ...invocation.flags, ccache: false, resume: false } },
    REPRODUCTION_PHASES,
    'is reproducible',
  );
}
