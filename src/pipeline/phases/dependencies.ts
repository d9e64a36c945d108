import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fetchDependencies } from '../../chroot/jobs/registries.js';
import { isFile, linkOrCopy, writeAtomically } from '../../files/files.js';
import { hashFile } from '../../files/hash.js';
import type { Registry } from '../../kinds/kind.js';
import { toolEnvironment, type FullPlan } from '../../kinds/planning.js';
import { SourceFiles } from '../../kinds/source-files.js';
import { readControl } from '../../packaging/control.js';
import { buildDirectory } from '../../packaging/plan.js';
import { requirementsOf } from '../../packaging/source-package.js';
import { attempt } from '../../processes/process.js';
import { distName, type Recipe } from '../../recipe/recipe.js';
import type { Target } from '../../settings/workspace.js';
import { readChecksums } from '../../source/checksums.js';
import { SwirlError } from '../../text/errors.js';
import { quoteWord } from '../../text/shell-words.js';
import { linesThatMatter } from '../excerpt.js';
import type { Build, Phase } from '../phase.js';
import { relayingWarnings } from '../relayed-warnings.js';
import { rootFor } from './chroot.js';
import { completePackaging } from './packaging.js';

/** `use`: for a build. `record`: for a checksum file. `renew`: the same, ignoring what the swirl has locked. */
export type Purpose = 'use' | 'record' | 'renew';

/** The two names that the distfile can have. Which it gets shows only once it is fetched. */
export function dependencyFileNames(recipe: Recipe, { suite, arch }: Target): [forTarget: string, forAll: string] {
  return [`${distName(recipe)}-dependencies-${suite}-${arch}.tar`, `${distName(recipe)}-dependencies.tar`];
}

/** Puts a recipe's locked dependencies in `$distdir`, and from there into the source package. */
export function dependenciesPhase(purpose: Purpose): Phase {
  return {
    name: 'vendor',
    when: ({ recipe }) => recipe.VENDOR !== false,
    async run(before) {
      const packaged = await completePackaging(before, purpose === 'renew' ? 'anew' : 'kept');
      const build = { ...before, ...packaged };
      const { plan, isLocked } = packaged.rules;
      if (!plan?.registry?.registry || !isLocked) return { ...packaged, note: 'nothing to lock' };

      const name = await provide(build, plan, plan.registry.registry, purpose);
      if (name) linkOrCopy(join(build.distdir, name), join(build.srcdir, 'debian/swirlbuild-dependencies.tar'));
      const locks = name ? await resolvedLocks(build, plan.registry.registry, name) : new Map<string, Buffer>();
      for (const [file, content] of locks) writeAtomically(join(buildDirectory(build), file), content);
      return { ...packaged, dependencies: name, locks, note: name ?? 'left out of the source shell' };
    },
  };
}

async function provide(
  build: Build,
  plan: FullPlan,
  registry: Registry,
  purpose: Purpose,
): Promise<string | undefined> {
  const { task, workspace, recipe, distdir } = build;
  const { swirl } = recipe;
  const [forTarget, forAll] = dependencyFileNames(recipe, workspace.target);
  const names = plan.choices.some(({ fetchesItself }) => fetchesItself) ? [forTarget] : [forTarget, forAll];
  const checksums = purpose === 'use' ? readChecksums(swirl, () => {}) : undefined;
  const listed = names.find((name) => checksums?.has(name));
  const record = `buildswirl ${quoteWord(swirl.label)} checksum`;

  // A file that no checksum vouches for may be from before the swirl was changed.
  if (listed && isFile(join(distdir, listed))) {
    if ((await hashFile(join(distdir, listed), 'sha512', task.signal)) === checksums?.get(listed)) return listed;
    rmSync(join(distdir, listed));
  }
  if (recipe.DEBUG_SOURCE && purpose === 'use') return undefined;
  if (workspace.settings.offline)
    throw new SwirlError(`its ${registry.items} are not in distfiles, and --offline forbids fetching them`, {
      hint: listed ? 'Run once without --offline.' : `Run: ${record}`,
    });
  if (purpose === 'use' && !listed) {
    const examples = registry.examples?.(new SourceFiles(buildDirectory(build))).slice(0, 5) ?? [];
    const problem = `${swirl.label}/checksum does not cover its ${registry.items}${examples.length > 0 ? ` (${examples.join(', ')})` : ''} for ${workspace.target.suite}/${workspace.target.arch}`;
    if (!recipe.NETWORK)
      throw new SwirlError(`${problem}, and NETWORK=no forbids what is not verified`, { hint: `Run: ${record}` });
    task.emit({ type: 'warning', text: `${problem}, so each build fetches them anew; record them with: ${record}` });
  }

  const fetched = await fetchInRoot(build, plan, registry);
  const isForTarget =
    (await attempt({ ...task, emit: () => {} }, ['bsdtar', '-qtf', fetched, './for-one-target'])).status === 0;
  const name = listed ?? (isForTarget ? forTarget : forAll);
  const [expected, actual] = [checksums?.get(name), await hashFile(fetched, 'sha512', task.signal)];
  if (expected && expected !== actual) {
    throw new SwirlError(`checksum mismatch: its ${registry.items} are not those that ${swirl.label}/checksum lists`, {
      details: [`expected ${expected}`, `got      ${actual}`],
      hint: `If you changed a patch or a lock file, remove the line for ${name} and run: ${record}\nIf not, the registry now gives something else: find out why first.`,
    });
  }
  linkOrCopy(fetched, join(distdir, name));
  return name;
}

async function fetchInRoot(build: Build, plan: FullPlan, registry: Registry): Promise<string> {
  const { task, job, recipe, srcdir, scratch } = build;
  const destination = join(scratch, 'dependencies.tar');
  const root = await rootFor(build, requirementsOf(readControl(build).source));
  try {
    job.log.forget();
    const order = {
      srcdir,
      buildDirectory: recipe.SOURCE_SUBDIR,
      kind: plan.registry?.id ?? '',
      registry,
      lockFiles: registry.lockFiles(build.workspace.target),
      environment: toolEnvironment(plan.choices),
      destination,
    };
    if (await fetchDependencies(relayingWarnings(task), root, order)) return destination;
  } finally {
    root.release();
  }
  throw new SwirlError(`cannot fetch its ${registry.items}`, {
    details: linesThatMatter(job.log.recent()),
    hint: 'Unless those lines name another cause, check the network and the mirror that your settings for that tool name.',
  });
}

/** The lock files in the distfile that the source does not have in that form. */
async function resolvedLocks(build: Build, { lockFiles }: Registry, name: string): Promise<Map<string, Buffer>> {
  const source = new SourceFiles(buildDirectory(build));
  const locks = new Map<string, Buffer>();
  for (const file of lockFiles(build.workspace.target)) {
    const command = ['bsdtar', '-qxOf', join(build.distdir, name), `./locks/${file}`];
    const { status, stdout } = await attempt({ ...build.task, emit: () => {} }, command, { stdout: 'capture' });
    if (status === 0 && (!source.has(file) || stdout !== readFileSync(join(source.directory, file), 'utf8')))
      locks.set(file, Buffer.from(stdout));
  }
  return locks;
}
