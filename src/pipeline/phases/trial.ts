import { basename, join } from 'node:path';
import { asPublished, fileConflicts } from '../../checks/file-conflict.js';
import { openSandbox, withCurrentLists } from '../../chroot/build-root.js';
import { runTrial } from '../../chroot/jobs/trial.js';
import { compareVersions } from '../../debian/version.js';
import { hasExecuteBit, isFile } from '../../files/files.js';
import { field, publishedPackages, sortPackages, type Package } from '../../repository/packages.js';
import { SwirlError } from '../../text/errors.js';
import { plural } from '../../text/text.js';
import { requireBuilt } from '../job.js';
import type { Build, Phase } from '../phase.js';

const selection = (item: Package): string => `${field(item, 'Package')}=${field(item, 'Version')}`;

function versions({ workspace, recipe }: Build): { packages: string[]; previous: string[] } {
  const files = requireBuilt(workspace, recipe).map((path) => basename(path));
  const all = sortPackages(publishedPackages(workspace.repository));
  const current = all.filter(({ file }) => files.includes(file));
  if (current.length < files.length) {
    throw new SwirlError(`the repository's index does not list ${files.join(', ')}`, {
      hint: "Run 'buildswirl repoupdate'.",
    });
  }
  const before = (item: Package): Package | undefined =>
    all.find(
      (other) =>
        field(other, 'Package') === field(item, 'Package') &&
        compareVersions(field(other, 'Version'), field(item, 'Version')) < 0,
    );
  return { packages: current.map(selection), previous: current.flatMap((item) => before(item) ?? []).map(selection) };
}

async function trial(
  { task, workspace, recipe }: Build,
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
  await withCurrentLists(task, sandbox, 'minimal', (base) =>
    runTrial(task, sandbox, base, { packages, previous, testFile }).finally(base.release),
  );
  return `${testFile ? 'passed its test' : 'no test file'}, purged cleanly`;
}

/** Each gets a root of its own, so that the old version's dependencies cannot hide a missing one. */
export const TRIAL_PHASES: readonly Phase[] = [
  {
    name: 'files',
    when: ({ recipe }) => !recipe.SKIP_CHECKS.includes('file-conflict'),
    async run({ task, workspace, recipe, job }) {
      const findings = await fileConflicts(
        task,
        workspace,
        recipe,
        asPublished(workspace, requireBuilt(workspace, recipe)),
      );
      for (const finding of findings) job.tell(finding);
      return { findings, note: findings.length > 0 ? `in conflict with ${plural(findings.length, 'package')}` : '' };
    },
  },
  {
    name: 'test',
    run: async (build) => ({ note: `installed, ${await trial(build, versions(build).packages, [])}` }),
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
