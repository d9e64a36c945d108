import { cycleError, swirlDependencies } from '../recipe/dependencies.js';
import type { Recipe } from '../recipe/recipe.js';
import type { Swirl } from '../recipe/swirl.js';
import { blocked, outcomeOf, unserved, type Outcome, type Run } from './events.js';
import { alreadyBuilt } from './built.js';
import { Job } from './job.js';

interface Step {
  job: Job;
  /** Absent when the outcome is known without building. */
  recipe?: Recipe;
  outcome?: Outcome;
  needs: Step[];
}

/** Builds the named swirls, each after its SWIRL_DEPENDS, and gives every outcome. */
export async function buildSwirls(run: Run, named: readonly Swirl[]): Promise<Outcome[]> {
  const steps = new Map<string, Step>();
  const jobs: Job[] = [];

  // Every buildfile is read before anything is built, so that a cycle is refused at once.
  async function plan(swirl: Swirl, chain: readonly Swirl[]): Promise<Step> {
    const repeat = chain.findIndex(({ directory }) => directory === swirl.directory);
    if (repeat >= 0) throw cycleError(chain.slice(repeat));
    const known = steps.get(swirl.directory);
    if (known) return known;

    const job = new Job(run, swirl);
    jobs.push(job);
    const { dependencies = [], ...reading } = await read(
      job,
      named.some(({ directory }) => directory === swirl.directory),
    );
    const needs: Step[] = [];
    for (const dependency of dependencies) needs.push(await plan(dependency, [...chain, swirl]));
    const step = { job, needs, ...reading };
    steps.set(swirl.directory, step);
    return step;
  }

  try {
    for (const swirl of named) await plan(swirl, []);
    const outcomes: Outcome[] = [];
    for (const step of steps.values()) {
      step.outcome ??= await perform(step);
      await step.job.close();
      run.sink({ type: 'outcome', outcome: step.outcome }, step.job.swirl);
      outcomes.push(step.outcome);
      if (run.signal.aborted) break;
    }
    return outcomes;
  } finally {
    for (const job of jobs) await job.close();
  }
}

async function read(
  job: Job,
  isNamed: boolean,
): Promise<{ recipe?: Recipe; outcome?: Outcome; dependencies?: Swirl[] }> {
  const { workspace } = job.run;
  const { DEBUG_SOURCE, DEBUG_RMPKG } = process.env;
  try {
    const recipe = await job.readRecipe(isNamed ? { DEBUG_SOURCE, DEBUG_RMPKG } : {});
    if (unserved(recipe)) return { outcome: unserved(recipe) };
    // The source shell needs no build root, and so no dependency either.
    if (recipe.DEBUG_SOURCE) return { recipe };
    const outcome = recipe.DEBUG_RMPKG ? undefined : alreadyBuilt(workspace, recipe);
    return outcome ? { outcome } : { recipe, dependencies: swirlDependencies(workspace.tree, recipe) };
  } catch (error) {
    return { outcome: job.recipeFailure(error) };
  }
}

async function perform({ job, recipe, needs }: Step): Promise<Outcome> {
  const obstacle = blocked(
    job.swirl,
    recipe,
    needs.map(({ outcome }) => outcome),
  );
  if (obstacle || !recipe) return obstacle ?? outcomeOf(job.swirl, recipe, { outcome: 'skipped' });
  const [{ runPhases }, { BUILD_PHASES }] = await Promise.all([import('./loop.js'), import('./phases.js')]);
  return runPhases(job, recipe, BUILD_PHASES, { unlessBuilt: !recipe.DEBUG_RMPKG && !recipe.DEBUG_SOURCE });
}
