import { join } from 'node:path';
import type { Environment } from '../processes/process.js';
import { redactEvent, startTask, withTimeout, type OwnedTask, type TaskEvent } from '../processes/task.js';
import { describeFinding, type CheckFinding } from '../text/finding.js';
import { hasChanged } from '../recipe/fingerprint.js';
import { describeProblem, readRecipe, requireRecipe, type Recipe } from '../recipe/recipe.js';
import { Session } from '../recipe/session.js';
import type { Swirl } from '../recipe/swirl.js';
import { buildStem, findBuilt, type BuildIdentity } from '../repository/records.js';
import type { Workspace } from '../settings/workspace.js';
import { explain, SwirlError } from '../text/errors.js';
import { quoteWord } from '../text/shell-words.js';
import { BuildLog } from './build-log.js';
import { outcomeOf, type Outcome, type Run } from './events.js';

export function identityOf({ target }: Workspace, { PKGNAME, localVersion, EPOCH }: Recipe): BuildIdentity {
  return { name: PKGNAME, localVersion, epoch: Number(EPOCH ?? 0), arch: target.arch };
}

export function logPath(workspace: Workspace, recipe: Recipe): string {
  const directory = join(workspace.tree, 'logs', workspace.targetSuffix.slice(1));
  return join(directory, `${buildStem(identityOf(workspace, recipe))}.log`);
}

/** The outcome for a recipe whose version is in the repository; `undefined` if it is not. */
export function alreadyBuilt(workspace: Workspace, recipe: Recipe): Outcome | undefined {
  const built = findBuilt(workspace.repository, identityOf(workspace, recipe));
  if (!built) return undefined;
  const changed = built.record && hasChanged(recipe.swirl, built.record);
  const findings = built.record?.findings?.filter(({ check }) => !recipe.SKIP_CHECKS.includes(check)) ?? [];
  return outcomeOf(recipe.swirl, recipe, { outcome: 'up-to-date', packages: built.packages, changed, findings });
}

/** The paths of a recipe's packages, for work that needs them. */
export function requireBuilt(workspace: Workspace, recipe: Recipe): readonly string[] {
  const built = findBuilt(workspace.repository, identityOf(workspace, recipe));
  if (built) return built.packages;
  throw new SwirlError(`${recipe.PKGNAME} ${recipe.version} is not in the repository`, {
    hint: `Build it first: buildswirl ${quoteWord(recipe.swirl.label)}`,
  });
}

/** The work on one swirl: its shell, its processes and its log. */
export class Job {
  readonly task: OwnedTask;
  readonly session: Session;
  readonly log = new BuildLog();

  constructor(
    readonly run: Run,
    readonly swirl: Swirl,
  ) {
    this.task = startTask({ signal: run.signal, interactive: run.interactive, emit: (event) => this.#record(event) });
    this.session = new Session(this.task, swirl);
  }

  /** Sources the buildfile, with `preset` added to its environment. */
  async readRecipe(preset?: Environment): Promise<Recipe> {
    const { workspace } = this.run;
    await withTimeout(this.task, workspace.settings.timeout, () => this.session.start(workspace, preset));
    const reading = readRecipe(this.swirl, this.session.script, this.session.snapshot);
    const recipe = requireRecipe(this.swirl, reading);
    for (const problem of reading.problems)
      this.task.emit({ type: 'warning', text: describeProblem(this.swirl, problem) });
    return recipe;
  }

  /** The recipe as hooks have left it. What names the package stays as the buildfile set it. */
  rereadRecipe({ PKGNAME, VERSION, REVISION }: Recipe, hooksToCome: boolean): Recipe {
    const { script, snapshot } = this.session;
    const variables = { ...snapshot.variables, PKGNAME, VERSION: VERSION.typed, REVISION };
    return requireRecipe(this.swirl, readRecipe(this.swirl, script, { ...snapshot, variables }, hooksToCome));
  }

  tell(finding: CheckFinding): void {
    const type = finding.severity === 'note' ? 'notice' : 'warning';
    this.task.emit({ type, text: describeFinding(finding, this.swirl.label) });
  }

  recipeFailure(error: unknown): Outcome {
    return outcomeOf(this.swirl, undefined, { outcome: 'failed', phase: 'recipe', error: explain(error) });
  }

  async close(): Promise<void> {
    await this.session.close();
    this.log.close();
    this.task.finish();
  }

  /** A log that cannot be written, as on a full disk, ends the build. */
  write(text: string): void {
    try {
      this.log.write(text);
    } catch (error) {
      const { path } = this.log;
      this.log.close();
      this.task.abort(explain(Object.assign(error as Error, { path })));
    }
  }

  #record(event: TaskEvent): void {
    if (event.type === 'log' || event.type === 'say') this.write(event.text);
    if (event.type === 'notice' || event.type === 'warning') this.write(`${event.type}: ${event.text}\n`);
    this.run.sink(redactEvent(event), this.swirl);
  }
}
