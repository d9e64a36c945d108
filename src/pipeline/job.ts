import type { Environment } from '../processes/process.js';
import { redactEvent, startTask, withTimeout, type OwnedTask, type TaskEvent } from '../processes/task.js';
import { describeFinding, type CheckFinding } from '../text/finding.js';
import { asRebuild, describeProblem, readRecipe, requireRecipe, type Recipe } from '../recipe/recipe.js';
import { Session } from '../recipe/session.js';
import type { Swirl } from '../recipe/swirl.js';
import { explain } from '../text/errors.js';
import { BuildLog } from './build-log.js';
import { atLatestRebuild } from './built.js';
import { outcomeOf, type Outcome, type Run } from './events.js';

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
    return atLatestRebuild(workspace, recipe);
  }

  /** The recipe as hooks have left it. What names the package stays as the buildfile set it. */
  rereadRecipe({ PKGNAME, VERSION, REVISION, rebuild }: Recipe, hooksToCome: boolean): Recipe {
    const { script, snapshot } = this.session;
    const variables = { ...snapshot.variables, PKGNAME, VERSION: VERSION.typed, REVISION };
    const reading = readRecipe(this.swirl, script, { ...snapshot, variables }, hooksToCome);
    return asRebuild(requireRecipe(this.swirl, reading), rebuild);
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
