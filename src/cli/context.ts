import { closeSync, openSync } from 'node:fs';
import { isatty } from 'node:tty';
import type { Outcome, Run, Sink } from '../pipeline/events.js';
import { redactEvent, startTask, type Task } from '../processes/task.js';
import { buildView } from '../report/build-view.js';
import { openWorkspace } from '../settings/workspace.js';
import { UsageError } from '../text/errors.js';
import { secondsSince } from '../text/units.js';
import type { Invocation } from './command-spec.js';

export interface Context extends Run {
  /** For work that belongs to no single swirl. */
  readonly task: Task;
}

export async function openContext(
  { args, flags, signal }: Invocation,
  sink: Sink = buildView({ verbose: flags.verbose === true }),
): Promise<Context> {
  const workspace = await openWorkspace(flags, args[0]);
  const interactive = isatty(0) && hasControllingTerminal();
  const task = startTask({ signal, interactive, emit: (event) => sink(redactEvent(event)) });
  for (const text of workspace.warnings) task.emit({ type: 'warning', text });
  return { workspace, signal, interactive, shells: interactive && isatty(1), sink, task };
}

function hasControllingTerminal(): boolean {
  try {
    closeSync(openSync('/dev/tty', 'r'));
    return true;
  } catch {
    return false;
  }
}

/** Shows a piece of work as a phase: live on a terminal, then as a line with its time. */
export async function shown<T>({ sink }: Context, name: string, work: () => Promise<T>): Promise<T> {
  const began = Date.now();
  let ok = false;
  sink({ type: 'phase', name });
  try {
    const result = await work();
    ok = true;
    return result;
  } finally {
    sink({ type: 'phase-end', name, seconds: secondsSince(began), note: '', ok });
  }
}

export function print(text: string): void {
  process.stdout.write(text.endsWith('\n') ? text : `${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, undefined, 2));
}

/** For work that is not a build: shows a failure, and leaves the words for success to the command. */
export function succeeded({ sink }: Context, outcome: Outcome): boolean {
  if (outcome.outcome === 'failed') sink({ type: 'outcome', outcome }, outcome.swirl);
  return outcome.outcome !== 'failed';
}

export function positiveNumber(flag: string, text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new UsageError(`${flag} cannot be '${text}'`, { hint: 'Give a whole number from 1 up.' });
}
