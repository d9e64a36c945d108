import { join } from 'node:path';
import { currentMaintainer } from '../../debian/maintainer.js';
import { isFile } from '../../files/files.js';
import { writeCopyright } from '../../packaging/copyright.js';
import { generateDebian } from '../../packaging/generate.js';
import { layLocks } from '../../packaging/plan.js';
import { includeWhatIsAbove } from '../../packaging/reaching-up.js';
import { finishRules, type Rules } from '../../packaging/rules.js';
import { makeSourcePackage } from '../../packaging/source-package.js';
import type { Subject } from '../../packaging/subject.js';
import { packageDate } from '../../packaging/timestamp.js';
import { ensureTools } from '../../processes/host-tools.js';
import { dropGitCredentials } from '../../source/git.js';
import { applyPatch, patchNames, wouldApply } from '../../source/patches.js';
import { SwirlError } from '../../text/errors.js';
import { orderCompile } from '../compile-order.js';
import type { Build, Phase, Products } from '../phase.js';
import { markSource, openSourceShell } from '../source-shell.js';

export function subjectOf({ recipe, srcdir, newestTime, workspace }: Build): Subject {
  return {
    recipe,
    srcdir,
    maintainer: currentMaintainer(),
    suite: workspace.target.suite,
    date: packageDate(recipe, newestTime),
  };
}

export const debian: Phase = {
  name: 'debian',
  async run(build) {
    generateDebian(build.task, subjectOf(build));
    build.job.session.set({ srcdir: build.srcdir, VERSION: build.recipe.localVersion });
    return {};
  },
};

export const patch: Phase = {
  name: 'patch',
  when: ({ recipe }) => patchNames(recipe.swirl).length > 0,
  async run(build) {
    const { task, workspace, recipe, srcdir, job } = build;
    const names = patchNames(recipe.swirl);
    for (const name of names) {
      // Only a patch that looks like failing is worth the cost of remembering the source.
      const mayOpenShell = job.run.shells && !(await wouldApply(task, workspace.settings, recipe.swirl, name, srcdir));
      if (mayOpenShell) await markSource(build, name);
      try {
        await applyPatch(task, workspace.settings, recipe.swirl, name, srcdir);
      } catch (error) {
        if (error instanceof SwirlError && mayOpenShell && !task.signal.aborted) {
          task.emit({ type: 'warning', text: [error.message, ...error.details].join('\n') });
          await openSourceShell(build, name);
        }
        throw error;
      }
    }
    return { note: names.join(', ') };
  },
};

export const prebuild: Phase = {
  name: 'prebuild',
  when: ({ job }) => job.session.snapshot.hooks.includes('prebuild'),
  async run({ job, recipe, srcdir }) {
    await job.session.call('prebuild', [], srcdir);
    return { recipe: job.rereadRecipe(recipe, false) };
  },
};

/** Everything in `debian/` that depends on the source as patches and prebuild have left it. */
export async function completePackaging(
  build: Build,
  locks: 'kept' | 'anew' = 'kept',
): Promise<Pick<Products, 'recipe' | 'srcdir'> & { rules: Rules }> {
  const { task, workspace, job, tmpdir } = build;
  const asWritten = { ...subjectOf(build), recipe: job.rereadRecipe(build.recipe, false) };
  await writeCopyright(task, asWritten, tmpdir);
  const subject = { ...asWritten, ...includeWhatIsAbove(asWritten, tmpdir) };
  const { recipe, srcdir } = subject;
  if (recipe.hooks.length > 0) await dropGitCredentials(task, srcdir);
  if (recipe.VENDOR && locks === 'kept') layLocks(subject);
  const rules = await finishRules(task, workspace, subject);
  for (const name of rules.unheeded)
    task.emit({ type: 'warning', text: `${name} has no effect, because the swirl has its own debian/rules` });
  for (const { note } of rules.plan?.choices ?? []) task.emit({ type: 'notice', text: note });
  return { recipe, srcdir, rules };
}

export const sourcePackage: Phase = {
  name: 'source',
  async run(build) {
    const { task, workspace, scratch } = build;
    await ensureTools(task, workspace.settings, ['dpkg-dev']);
    const { recipe, srcdir, rules } = build.rules ? { ...build, rules: build.rules } : await completePackaging(build);
    const subject = { ...subjectOf(build), recipe, srcdir };
    // A changelog of the swirl's own has a date of its own.
    const isResumable =
      rules.isResumable && !recipe.DEBUG_SOURCE && !isFile(join(recipe.swirl.directory, 'debian/changelog'));
    const packaged = await makeSourcePackage(task, subject, join(scratch, 'source-package'));
    const ordered = isResumable ? orderCompile(build, subject) : undefined;
    // The next phase waits for these, once its own work is done.
    const packing = Promise.all([ordered, packaged.packed]).then(([compile]) => compile);
    packing.catch(() => {});
    return { srcdir, rules, sourcePackage: packaged, packing, note: rules.summary };
  },
};

export const sourceShell: Phase = {
  name: 'debug',
  when: ({ recipe }) => recipe.DEBUG_SOURCE,
  async run(build) {
    await markSource(build);
    await openSourceShell(build);
    throw new SwirlError('nothing was built, because DEBUG_SOURCE is set', { hint: 'Unset it to build the package.' });
  },
};
