import { basename, join } from 'node:path';
import { asPublished, fileConflicts } from '../../checks/file-conflict.js';
import { openSandbox, withCurrentLists } from '../../chroot/build-root.js';
import { runTrial } from '../../chroot/jobs/trial.js';
import { compareVersions } from '../../debian/version.js';
import { hasExecuteBit, isFile } from '../../files/files.js';
import { describeResults } from '../../repository/describe.js';
import { field, publishedPackages, sortPackages, type Package } from '../../repository/packages.js';
import { SwirlError } from '../../text/errors.js';
import { plural } from '../../text/text.js';
import { requireBuilt } from '../built.js';
import { made, type Build, type Phase } from '../phase.js';

const selection = (item: Package): string => `${field(item, 'Package')}=${field(item, 'Version')}`;

/** What is on trial: the packages that this run has built, or else those in the repository. */
async function subjects({ task, workspace, recipe, results }: Build): Promise<Package[]> {
  if (results) return describeResults(task, results);
  const debs = requireBuilt(workspace, recipe);
  const current = asPublished(workspace, debs);
  if (current.length === debs.length) return current;
  throw new SwirlError(`the repository's index does not list ${debs.map((path) => basename(path)).join(', ')}`, {
    hint: "Run 'buildswirl repoupdate'.",
  });
}

function versions({ workspace, onTrial }: Build): { packages: string[]; previous: string[] } {
  const current = made(onTrial);
  const all = sortPackages(publishedPackages(workspace.repository));
  const before = (item: Package): Package | undefined =>
    all.find(
      (other) =>
        field(other, 'Package') === field(item, 'Package') &&
        compareVersions(field(other, 'Version'), field(item, 'Version')) < 0,
    );
  return { packages: current.map(selection), previous: current.flatMap((item) => before(item) ?? []).map(selection) };
}

async function trial(
  { task, workspace, recipe, results, onTrial }: Build,
  packages: readonly string[],
  previous: readonly string[],
): Promise<string> {
  const path = join(recipe.swirl.directory, 'test');
  const testFile = isFile(path) ? path : undefined;
  if (testFile && !hasExecuteBit(testFile)) {
    throw new SwirlError(`${recipe.swirl.label}/test is not executable`, {
      hint: "Give it a #! line, and run 'chmod +x' on it.",
    });
  }
  const sandbox = await openSandbox(task, workspace);
  const candidates = results ? made(onTrial) : [];
  const wasTried = await withCurrentLists(task, sandbox, 'minimal', (base) =>
    runTrial(task, sandbox, base, { packages, previous, candidates, testFile }).finally(base.release),
  );
  if (!wasTried) return 'which can no longer be installed';
  return `${testFile ? 'passed its test' : 'no test file'}, purged cleanly`;
}

/** Each gets a root of its own, so that the old version's dependencies cannot hide a missing one. */
export const TRIAL_PHASES: readonly Phase[] = [
  {
    name: 'files',
    async run(build) {
      const { task, workspace, recipe, job } = build;
      const conflicts = await fileConflicts(task, workspace, recipe, await subjects(build));
      for (const finding of conflicts) job.tell(finding);
      const note = conflicts.length > 0 ? `in conflict with ${plural(conflicts.length, 'package')}` : '';
      return { note, findings: [...(build.findings ?? []), ...conflicts] };
    },
    when: ({ recipe }) => !recipe.SKIP_CHECKS.includes('file-conflict'),
  },
  {
    name: 'test',
    async run(before) {
      const build = { ...before, onTrial: await subjects(before) };
      return { onTrial: build.onTrial, note: `installed, ${await trial(build, versions(build).packages, [])}` };
    },
  },
  {
    name: 'upgrade',
    when: (build) => versions(build).previous.length > 0,
    async run(build) {
      const { packages, previous } = versions(build);
      return { note: `from ${previous.join(', ')}, ${await trial(build, packages, previous)}` };
    },
  },
];
