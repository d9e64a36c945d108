import { withDraft, type Draft } from '../author/bump.js';
import type { Update } from '../author/updates.js';
import { runPlan } from '../bulk/schedule.js';
import { alreadyBuilt } from '../pipeline/built.js';
import { outcomeOf, withTask, type Outcome, type Run } from '../pipeline/events.js';
import { runTable } from '../pipeline/loop.js';
import type { Phase } from '../pipeline/phase.js';
import { PACKAGE_PHASES, unattended } from '../pipeline/phases.js';
import { postbuild, publish } from '../pipeline/phases/publishing.js';
import { TRIAL_PHASES } from '../pipeline/phases/trial.js';
import type { Environment } from '../processes/process.js';
import { rebuildCauses } from '../rebuilds/staleness.js';
import type { Recipe } from '../recipe/recipe.js';
import { explain, SwirlError } from '../text/errors.js';
import { quoteWord } from '../text/shell-words.js';
import { buildsSomething, type Step, type UpgradePlan } from './upgrade-plan.js';

/** apt is offered only what has passed its tests. */
const testedBefore = (publishing: Phase): Phase[] => [
  ...unattended(PACKAGE_PHASES),
  ...TRIAL_PHASES,
  publishing,
  postbuild,
];

/** Bumps, builds, tests and publishes, `jobs` swirls at a time. */
export function buildUpgrades(run: Run, { graph, steps }: UpgradePlan, jobs: number): Promise<Outcome[]> {
  const work = new Map(steps.filter(buildsSomething).map((step) => [step.node, step]));
  const plan = [...work.values()].map(({ node, reason }) => ({ node, action: 'build', reason }) as const);
  return runPlan(
    run,
    graph,
    plan,
    { jobs, failFast: false },
    {
      perform: (alone, { node }, preset) => perform(alone, work.get(node) as Step, node.recipe as Recipe, preset),
      outlivesFailures: true,
    },
  );
}

async function perform(run: Run, { update }: Step, recipe: Recipe, preset: Environment): Promise<Outcome> {
  const { swirl } = recipe;
  if (!update) return buildOwnVersion(run, recipe, preset);
  const bumped = await moveAndBuild(run, recipe, update, preset);
  if (!bumped.error || bumped.phase === 'postbuild' || run.signal.aborted) return bumped;

  // The version that it stays at may be due as well.
  const own = await buildOwnVersion(run, recipe, preset);
  const sequel = own.error
    ? `, and that failed too: ${own.error.message}`
    : own.outcome === 'built'
      ? ', which is now built'
      : '';
  run.sink({ type: 'notice', text: `it stays at ${own.version}${sequel}` }, swirl);
  return bumped;
}

/** Builds and tests another release of a swirl. Only if that succeeds do the swirl and the repository change. */
export function moveAndBuild(run: Run, recipe: Recipe, update: Update, preset: Environment = {}): Promise<Outcome> {
  return withTask(run, recipe.swirl, async (task) =>
    withDraft(run, task, recipe, { ...update, mustRise: update.isDue }, (draft) =>
      runTable(run, draft.swirl, testedBefore(adopting(draft)), { preset }),
    ),
  )
    .catch((error: unknown) =>
      outcomeOf(recipe.swirl, recipe, { outcome: 'failed', phase: 'bump', error: explain(error) }),
    )
    .then((outcome) => withWayOn(outcome, update));
}

/** The swirl is back at its old version, where the failure cannot be seen. */
function withWayOn(outcome: Outcome, { version, commits }: Update): Outcome {
  const { error, phase = '', swirl } = outcome;
  if (!error || ['bump', 'download', 'publish', 'postbuild'].includes(phase)) return outcome;
  const way = `To work on this release, first run: buildswirl bump ${quoteWord(swirl.label)} ${quoteWord(commits?.to ?? version)}`;
  const hint = [way, error.hint].filter(Boolean).join('\n');
  return { ...outcome, error: new SwirlError(error.message, { details: error.details, hint, cause: error }) };
}

async function buildOwnVersion(run: Run, recipe: Recipe, preset: Environment): Promise<Outcome> {
  const { workspace } = run;
  const rebuildFor = await withTask(run, recipe.swirl, (task) => rebuildCauses(task, workspace, recipe, 'current'));
  const kept = rebuildFor.length === 0 && alreadyBuilt(workspace, recipe);
  return kept || runTable(run, recipe.swirl, testedBefore(publish), { preset, rebuildFor });
}

/** The swirl changes first. Should the run be cut off between the two, it is one that was raised and not yet built. */
function adopting(draft: Draft): Phase {
  return {
    ...publish,
    async run(build) {
      const undo = draft.commit();
      return publish.run(build).catch((error: unknown) => {
        if (!alreadyBuilt(build.workspace, build.recipe)) undo();
        throw error;
      });
    },
  };
}
