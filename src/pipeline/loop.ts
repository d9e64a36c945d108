import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { lock } from '../processes/lock.js';
import type { Environment } from '../processes/process.js';
import { claimScratch, type Claim } from '../processes/scratch.js';
import { withTimeout } from '../processes/task.js';
import { distName, type Recipe } from '../recipe/recipe.js';
import type { Swirl } from '../recipe/swirl.js';
import { nameFullDisk, roomyPlace } from '../settings/roomy-scratch.js';
import { distdirOf } from '../source/distfiles.js';
import { redact } from '../text/credentials.js';
import { explain } from '../text/errors.js';
import { secondsSince } from '../text/units.js';
import { outcomeOf, unserved, type Outcome, type PhaseTime, type Run } from './events.js';
import { alreadyBuilt, atNextRebuild, logPath } from './built.js';
import { Job } from './job.js';
import type { Build, Phase } from './phase.js';

export interface LoopOptions {
  /** Stop if another run built this version while we waited for it. */
  unlessBuilt?: boolean;
  /** Add to the build's log instead of replacing it, for work that is not the build itself. */
  appendLog?: boolean;
}

export interface TableOptions extends LoopOptions {
  preset?: Environment;
  /** With any causes, the build gets a version above the last. */
  rebuildFor?: readonly string[];
}

/** Runs a table of phases: times each, logs it, and cleans up however it ends. */
export async function runPhases(
  job: Job,
  recipe: Recipe,
  phases: readonly Phase[],
  options: LoopOptions = {},
): Promise<Outcome> {
  const { task, swirl, run } = job;
  const { workspace } = run;
  const startedAt = Date.now();
  const times: PhaseTime[] = [];
  const held: ({ release(): void } | undefined)[] = [];
  let current = 'prepare';
  let scratch: Claim | undefined;
  const conclude = (facts: Partial<Outcome> & Pick<Outcome, 'outcome'>): Outcome =>
    outcomeOf(swirl, recipe, {
      startedAt,
      seconds: secondsSince(startedAt),
      phases: times,
      log: job.log.path,
      ...facts,
    });

  async function step(phase: Phase, build: Build): Promise<Build> {
    const { name } = phase;
    const began = Date.now();
    const end = (note: string, ok: boolean): void => {
      times.push({ name, seconds: secondsSince(began) });
      run.sink({ type: 'phase-end', name, seconds: secondsSince(began), note: redact(note), ok }, swirl);
    };
    current = name;
    job.log.forget();
    job.write(`\n==> ${name}\n`);
    run.sink({ type: 'phase', name }, swirl);
    try {
      task.signal.throwIfAborted();
      const { note = '', ...products } = await phase.run(build);
      held.push(products.root);
      end(note, true);
      return { ...build, ...products };
    } catch (error) {
      end('', false);
      throw error;
    }
  }

  try {
    return await withTimeout(task, workspace.settings.timeout, async () => {
      const distdir = distdirOf(workspace, recipe);
      held.push(await lock(task, distdir, `another build of ${recipe.PKGNAME}`));
      const built = options.unlessBuilt && alreadyBuilt(workspace, recipe);
      if (built) return built;

      scratch = await claimScratch(await roomyPlace(workspace));
      held.push(scratch);
      job.log.open(logPath(workspace, recipe), options.appendLog ? 'a' : 'w');
      run.sink({ type: 'start', recipe }, swirl);
      let build = begin(job, recipe, { startedAt, scratch: scratch.path, distdir });
      for (const phase of phases) if (phase.when?.(build) ?? true) build = await step(phase, build);
      return conclude({ outcome: 'built', packages: build.packages ?? [], findings: build.findings ?? [] });
    });
  } catch (cause) {
    const reason: unknown = task.signal.aborted ? task.signal.reason : cause;
    const error = explain(scratch ? nameFullDisk(reason, workspace, scratch.path) : reason);
    job.write(`\nerror: ${[error.message, ...error.details, error.hint ?? ''].join('\n')}\n`);
    return conclude({ outcome: 'failed', phase: current, error });
  } finally {
    for (const resource of held.reverse()) resource?.release();
  }
}

function begin(job: Job, recipe: Recipe, places: Pick<Build, 'startedAt' | 'scratch' | 'distdir'>): Build {
  const { task, session, run } = job;
  const { VERSION, localVersion } = recipe;
  const tmpdir = join(places.scratch, 'tmp');
  const srcdir = join(tmpdir, recipe.OVERRIDE_SRCDIR ?? distName(recipe));
  mkdirSync(tmpdir);
  // The last two are not in the format, but the original tool's hooks can see them.
  session.set({
    tmpdir,
    srcdir,
    distdir: places.distdir,
    repodir: run.workspace.repository,
    localversion: localVersion,
  });
  if (VERSION.valid !== VERSION.typed) {
    task.emit({
      type: 'notice',
      text: `VERSION ${VERSION.typed} is not valid in a package, so its version is ${recipe.version}`,
    });
  }
  return { job, task, workspace: run.workspace, recipe, tmpdir, srcdir, ...places };
}

/** Reads one swirl and runs a table of phases on it, whatever the repository holds. */
export async function runTable(
  run: Run,
  swirl: Swirl,
  phases: readonly Phase[],
  options: TableOptions,
): Promise<Outcome> {
  const job = new Job(run, swirl);
  try {
    const { preset, rebuildFor = [] } = options;
    const read = await job.readRecipe(preset);
    const recipe = rebuildFor.length > 0 ? atNextRebuild(run.workspace, read, rebuildFor) : read;
    return unserved(recipe) ?? (await runPhases(job, recipe, phases, options));
  } catch (error) {
    return job.recipeFailure(error);
  } finally {
    await job.close();
  }
}
