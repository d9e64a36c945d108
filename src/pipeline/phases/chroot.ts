import { join } from 'node:path';
import { inSwirlsTerms } from '../../checks/findings.js';
import { prepareBuildRoot, type BuildRoot } from '../../chroot/build-root.js';
import { runPbuilder } from '../../chroot/jobs/pbuilder.js';
import type { Requirements } from '../../debian/relations.js';
import { isFile } from '../../files/files.js';
import { keyOf } from '../../files/hash.js';
import { SourceFiles } from '../../kinds/source-files.js';
import type { Task } from '../../processes/task.js';
import type { CheckFinding } from '../../text/finding.js';
import type { Recipe } from '../../recipe/recipe.js';
import { changeRepository } from '../../repository/change.js';
import { withoutCredentials } from '../../text/credentials.js';
import { diagnose } from '../diagnosis/diagnosis.js';
import { linesThatMatter } from '../excerpt.js';
import { made, type Build, type Phase } from '../phase.js';
import { relayingWarnings } from '../relayed-warnings.js';

/** A root that meets these requirements, with the tools that were chosen from backports. */
export async function rootFor({ task, workspace, rules }: Build, requirements: Requirements): Promise<BuildRoot> {
  // A pbuilder hook may run 'apt update', which fails on a repository without an index.
  if (!isFile(join(workspace.repository, 'Release')))
    await changeRepository(task, workspace.settings, workspace.repository);
  const backports = rules?.plan?.choices.flatMap(({ backport }) => backport ?? []) ?? [];
  return prepareBuildRoot(task, workspace, backports.length > 0 ? { ...requirements, backports } : requirements);
}

export const root: Phase = {
  name: 'root',
  async run(build) {
    const [prepared, packed] = await Promise.allSettled([
      rootFor(build, made(build.sourcePackage).requirements),
      build.packing,
    ]);
    if (prepared.status === 'rejected') throw prepared.reason;
    if (packed.status === 'fulfilled')
      return { root: prepared.value, compile: packed.value, note: prepared.value.summary };
    prepared.value.release();
    throw packed.reason;
  },
};

export const build: Phase = {
  name: 'build',
  async run(state) {
    const { task, job, workspace, recipe } = state;
    const rules = made(state.rules);
    const findings: CheckFinding[] = [];
    const onFinding = (found: CheckFinding): void => {
      const finding = inSwirlsTerms(found, recipe);
      findings.push(finding);
      job.tell(finding);
    };
    const { results, note } = await runPbuilder(
      relayingWarnings(lendingTerminalToHooks(state), onFinding),
      made(state.root),
      {
        name: recipe.PKGNAME,
        compile: state.compile,
        compression: { usual: workspace.settings.compression, ofPackages: state.forms ?? {} },
        buildName: `${recipe.PKGNAME}-${recipe.VERSION.valid}`,
        dsc: made(state.sourcePackage).dsc,
        jobs: recipe.MAKE_JOBS ?? 'auto',
        network: recipe.NETWORK && !workspace.settings.offline,
        ccache: workspace.settings.ccache ? compilerCacheName(recipe) : undefined,
        preClean: rules.preClean,
        standIns: rules.standIns,
        checksAfterwards: !rules.isGenerated,
        mirrors: rules.isLocked ? undefined : rules.plan?.registry?.registry?.mirrorSettings(),
        debBuildOptions: [
          process.env.DEB_BUILD_OPTIONS ?? '',
          ...recipe.OPTIONS.filter((option) => option === 'nocheck' || option === 'nostrip'),
        ].filter(Boolean),
        shell: job.run.shells,
        destination: join(state.scratch, 'results'),
      },
    ).finally(() => task.emit({ type: 'terminal', lent: false }));

    if (!results)
      throw await diagnose({ task, workspace, recipe, source: new SourceFiles(state.srcdir) }, job.log.recent());
    return { results, findings, note };
  },
};

/** A build can put any object in its cache, so only builds of one name from one upstream project share it. */
function compilerCacheName({ PKGNAME, SOURCE, VERSION, swirl }: Recipe): string {
  const directories =
    SOURCE &&
    withoutCredentials(SOURCE.url)
      .replace(/[?#].*/, '')
      .split('/');
  // As in https://forge/owner/project, up to where one release differs from the next.
  const project = directories?.slice(0, SOURCE?.url.startsWith('git+') ? undefined : -1);
  const end =
    project?.findIndex(
      (part, index) => index > 2 && (part.includes(VERSION.typed) || /^(archive|releases|-)$/.test(part)),
    ) ?? -1;
  return `${PKGNAME}-${keyOf(project?.slice(0, end < 0 ? undefined : end) ?? swirl.directory).slice(0, 8)}`;
}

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
