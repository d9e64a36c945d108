import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { attempt } from '../processes/process.js';
import { withScratch } from '../processes/scratch.js';
import { startTask, withTimeout, type Task } from '../processes/task.js';
import { withArchitecture, type Workspace } from '../settings/workspace.js';
import { explain, SwirlError } from '../text/errors.js';
import type { Finding } from '../text/finding.js';
import { describeProblem, readRecipe, requireRecipe, unservedReason, type Recipe } from './recipe.js';
import { Session } from './session.js';
import { parseSnapshot, shellCommand, shellEnvironment, sourceable, type Script, type Snapshot } from './shell.js';
import type { Swirl } from './swirl.js';

/** A buildfile as far as it could be read: it has a recipe, or an error. */
export interface Surveyed {
  readonly swirl: Swirl;
  readonly recipe?: Recipe;
  readonly error?: SwirlError;
  readonly problems: readonly Finding[];
  /** PKGNAME, if the buildfile got as far as setting it. */
  readonly name: string | undefined;
}

const END_OF_SWIRL = '\x01\0';
const STALL_SECONDS = 30;

/** Reads many recipes quickly and quietly: one dash per processor, and a subshell per buildfile. */
export async function survey(task: Task, workspace: Workspace, swirls: readonly Swirl[]): Promise<Surveyed[]> {
  const size = Math.ceil(swirls.length / availableParallelism());
  return withScratch(async (scratch) => {
    const shares = [];
    for (let start = 0; start < swirls.length; start += size) {
      shares.push(surveyShare(task, workspace, swirls.slice(start, start + size), join(scratch, `${start}-`)));
    }
    return (await Promise.all(shares)).flat();
  });
}

/** The same, but a swirl that is not for the target is read as its first architecture would. Only there has it a source. */
export async function surveySources(task: Task, workspace: Workspace, swirls: readonly Swirl[]): Promise<Surveyed[]> {
  const results: Surveyed[] = [];
  for (const item of await survey(task, workspace, swirls)) {
    const other = item.recipe && unservedReason(item.recipe) && item.recipe.ARCHES[0];
    results.push(...(other ? await survey(task, withArchitecture(workspace, other), [item.swirl]) : [item]));
  }
  return results;
}

/** Of a buildfile's warnings, the one that bears on how its text is shown. */
export function warnOfEncoding(task: Task, { swirl, problems }: Pick<Surveyed, 'swirl' | 'problems'>): void {
  for (const problem of problems.filter(({ message }) => /\bUTF-(8|16)\b/.test(message)))
    task.emit({ type: 'warning', text: describeProblem(swirl, problem) });
}

async function surveyShare(
  task: Task,
  workspace: Workspace,
  swirls: readonly Swirl[],
  copyPrefix: string,
): Promise<Surveyed[]> {
  const buildfiles: (Script & { swirl: Swirl; file: string })[] = [];
  for (const [index, swirl] of swirls.entries()) {
    const unreadable = { text: '', guess: undefined, file: swirl.buildfile };
    buildfiles.push({
      swirl,
      ...(await sourceable(swirl, async () => `${copyPrefix}${index}`).catch(() => unreadable)),
    });
  }

  const results: Surveyed[] = [];
  while (results.length < swirls.length) {
    const remaining = buildfiles.slice(results.length);
    const input = remaining.map(({ swirl, file }) => `${swirl.directory}\n${file}\n`).join('');
    const answered: (Surveyed | Swirl)[] = [];
    const stalled = await runSurveyShell(task, workspace, input, (record) => {
      const next = remaining[answered.length];
      if (next) answered.push(interpret(next.swirl, next, record) ?? next.swirl);
    });
    // A buildfile that hung or killed the shell fails alone; a new shell takes the rest.
    const culprit = remaining[answered.length]?.swirl;
    if (culprit)
      answered.push(stalled ? { swirl: culprit, error: stallError(culprit), problems: [], name: undefined } : culprit);
    for (const answer of answered) results.push('swirl' in answer ? answer : await diagnose(task, workspace, answer));
  }
  return results;
}

/** Gives whether the shell had to be ended for making no progress. */
async function runSurveyShell(
  parent: Task,
  workspace: Workspace,
  input: string,
  onRecord: (record: string) => void,
): Promise<boolean> {
  const task = startTask({ ...parent, emit: () => {} });
  const seconds = Math.min(workspace.settings.timeout || STALL_SECONDS, STALL_SECONDS);
  const stall = setTimeout(() => task.abort(new SwirlError('stalled')), seconds * 1000);
  let pending = '';
  try {
    await attempt(task, [...shellCommand(workspace, 'survey')], {
      env: shellEnvironment(),
      input,
      async stdout(stream) {
        for await (const text of stream.setEncoding('utf8')) {
          const records = (pending + text).split(END_OF_SWIRL);
          pending = records.pop() ?? '';
          records.forEach((record) => onRecord(record));
          stall.refresh();
        }
      },
    });
    return false;
  } catch (error) {
    if (task.signal.aborted && !parent.signal.aborted) return true;
    throw error;
  } finally {
    clearTimeout(stall);
    task.finish();
  }
}

function stallError(swirl: Swirl): SwirlError {
  return new SwirlError(`${swirl.label}/build did not finish`, { hint: 'Move slow commands into a hook.' });
}

function interpret(swirl: Swirl, script: Script, record: string): Surveyed | undefined {
  const [assignments = '', hooks, end] = record.split('\0');
  if (hooks === undefined || end === undefined) return undefined;
  return fromSnapshot(swirl, script, parseSnapshot(assignments, hooks));
}

function fromSnapshot(swirl: Swirl, script: Script, snapshot: Snapshot): Surveyed {
  const reading = readRecipe(swirl, script, snapshot);
  const known = { swirl, problems: reading.problems, name: snapshot.variables.PKGNAME };
  try {
    return { ...known, recipe: requireRecipe(swirl, reading) };
  } catch (error) {
    return { ...known, error: explain(error) };
  }
}

/** A full session can say why a buildfile ended its shell. */
async function diagnose(parent: Task, workspace: Workspace, swirl: Swirl): Promise<Surveyed> {
  const task = startTask({ signal: parent.signal, interactive: false, emit: () => {} });
  const session = new Session(task, swirl);
  try {
    await withTimeout(task, STALL_SECONDS, () => session.start(workspace));
    return fromSnapshot(swirl, session.script, session.snapshot);
  } catch (error) {
    parent.signal.throwIfAborted();
    return {
      swirl,
      error: explain(error),
      problems: [],
      name: /^PKGNAME=["']?([a-z0-9+.-]+)["']?$/m.exec(session.script.text)?.[1],
    };
  } finally {
    await session.close();
    task.finish();
  }
}
