import { debianPackageNames, type DebianNames } from '../../apt/package-names.js';
import { loadTree } from '../../bulk/load.js';
import { relationNames } from '../../debian/relations.js';
import { readText } from '../../files/encoding.js';
import { isAccessible } from '../../files/files.js';
import type { Task } from '../../processes/task.js';
import { offeredNames } from '../../recipe/dependencies.js';
import { adviceOn, type Finding, type RecipeEdit } from '../../text/finding.js';
import type { Swirl } from '../../recipe/swirl.js';
import { field, publishedPackages } from '../../repository/packages.js';
import type { Workspace } from '../../settings/workspace.js';
import { redact } from '../../text/credentials.js';
import { errorMessage } from '../../text/errors.js';
import type { Rule } from './rule.js';
import { bashism } from './rules/bashism.js';
import { checksum } from './rules/checksum.js';
import { cycle } from './rules/cycle.js';
import { debianName } from './rules/debian-name.js';
import { debugVariable } from './rules/debug-variable.js';
import { lintian } from './rules/lintian.js';
import { longSynopsis } from './rules/long-synopsis.js';
import { misspeltVariable } from './rules/misspelt-variable.js';
import { packageChecks } from './rules/package-checks.js';
import { packaging } from './rules/packaging.js';
import { recipe } from './rules/recipe.js';
import { unknownDependency } from './rules/unknown-dependency.js';
import { unusedSwirlDependency } from './rules/unused-swirl-dependency.js';
import { versionOrder } from './rules/version-order.js';

const RULES: readonly Rule[] = [
  recipe,
  misspeltVariable,
  bashism,
  longSynopsis,
  versionOrder,
  checksum,
  packaging,
  debugVariable,
  debianName,
  unknownDependency,
  unusedSwirlDependency,
  cycle,
];

export type PlacedFinding = Omit<Finding, 'check' | 'file' | 'line' | 'remedy' | 'edit'> & {
  edit: RecipeEdit | null;
  remedy: string;
  swirl: string;
  rule: string;
  file: string;
  line: number | null;
};

export async function lintSwirls(
  task: Task,
  workspace: Workspace,
  swirls: readonly Swirl[],
  withPackages: boolean,
): Promise<PlacedFinding[]> {
  const [nodes, debian] = await Promise.all([loadTree(task, workspace, swirls), namesOrWarning(task, workspace)]);
  const localNames = new Set([
    ...nodes.flatMap((node) => (node.recipe ? offeredNames(node.recipe) : [node.name])),
    ...publishedPackages(workspace.repository).flatMap((item) =>
      relationNames([field(item, 'Package'), field(item, 'Provides')]),
    ),
  ]);

  const findings: PlacedFinding[] = [];
  for (const node of nodes.filter(({ selected }) => selected)) {
    const { swirl } = node;
    const text = isAccessible(swirl.buildfile, 'read') ? readText(swirl.buildfile) : '';
    for (const rule of withPackages ? [...RULES, packageChecks, lintian] : RULES) {
      for (const { file = 'build', line, check, ...finding } of await rule.check({
        task,
        workspace,
        swirl,
        text,
        node,
        recipe: node.recipe,
        debian,
        localNames,
      })) {
        findings.push({
          swirl: swirl.label,
          file: file.startsWith('/') ? file : `${swirl.label}/${file}`,
          line: line ?? null,
          rule: check ?? rule.name,
          ...finding,
          message: redact(finding.message),
          remedy: adviceOn(finding, swirl.label),
          edit: finding.edit ?? null,
        });
      }
    }
  }
  return findings;
}

function namesOrWarning(task: Task, workspace: Workspace): Promise<DebianNames | undefined> {
  return debianPackageNames(task, workspace).catch((error: unknown) => {
    task.signal.throwIfAborted();
    task.emit({ type: 'warning', text: `package names are not checked against Debian's: ${errorMessage(error)}` });
    return undefined;
  });
}
