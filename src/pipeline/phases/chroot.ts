import { basename, join } from 'node:path';
import { prepareBuildRoot } from '../../chroot/build-root.js';
import { runPbuilder } from '../../chroot/pbuilder.js';
import { SwirlError } from '../../system/errors.js';
import type { Task } from '../../system/task.js';
import { diagnose } from '../diagnosis.js';
import { linesThatMatter } from '../excerpt.js';
import { warnIfEmpty } from '../empty-package.js';
import { made, type Build, type Phase } from '../phase.js';

export const root: Phase = {
  name: 'root',
  async run({ task, workspace, sourcePackage }) {
    const prepared = await prepareBuildRoot(task, workspace, made(sourcePackage).requirements);
    return { root: prepared, note: prepared.summary };
  },
};

export const build: Phase = {
  name: 'build',
  async run(state) {
    const { task, job, workspace, recipe } = state;
    const results = await runPbuilder(lendingTerminalToHooks(state), made(state.root), {
      name: recipe.PKGNAME,
      buildName: `${recipe.PKGNAME}-${recipe.VERSION.valid}`,
      dsc: made(state.sourcePackage).dsc,
      jobs: recipe.MAKE_JOBS ?? 'auto',
      network: recipe.NETWORK && !workspace.settings.offline,
      ccache: workspace.settings.ccache,
      preClean: made(state.rules).preClean,
      debBuildOptions: [
        process.env.DEB_BUILD_OPTIONS ?? '',
        ...recipe.OPTIONS.filter((option) => option !== 'noautoreconf'),
      ].filter(Boolean),
      shell: job.run.shells,
      destination: join(state.scratch, 'results'),
    }).finally(() => task.emit({ type: 'terminal', lent: false }));

    if (!results) {
      const output = job.log.recent();
      throw new SwirlError('the package did not build', {
        details: linesThatMatter(output),
        hint: await diagnose(task, workspace, recipe, output),
      });
    }
    const packages = results.filter((path) => path.endsWith('.deb') && !basename(path).includes('-dbgsym_'));
    await warnIfEmpty(task, recipe, packages);
    return { results };
  },
};

/** A pbuilder hook may use the terminal, as the failure shell does. pbuilder's own lines say when one runs. */
function lendingTerminalToHooks({ task, job }: Build): Task {
  return {
    ...task,
    emit(event) {
      task.emit(event);
      if (event.type !== 'log' || !job.run.shells) return;
      for (const [, hook = '', verb] of event.text.matchAll(/^I: user script \S+\/(\S+) (starting|finished)$/gm)) {
        task.emit({ type: 'terminal', lent: verb === 'starting' });
        if (verb === 'starting' && hook.startsWith('C99')) {
          task.emit({ type: 'warning', text: ['the build failed:', ...linesThatMatter(job.log.recent())].join('\n') });
        }
      }
    },
  };
}
