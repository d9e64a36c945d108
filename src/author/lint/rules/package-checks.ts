import { asPublished, fileConflicts } from '../../../checks/file-conflict.js';
import { alreadyBuilt } from '../../../pipeline/built.js';
import type { Rule } from '../rule.js';

/** What the checks found when the packages were built, and the paths that other packages have now. */
export const packageChecks: Rule = {
  name: 'package-checks',
  async check({ task, workspace, recipe }) {
    const built = recipe && alreadyBuilt(workspace, recipe);
    return built
      ? [...built.findings, ...(await fileConflicts(task, workspace, recipe, asPublished(workspace, built.packages)))]
      : [];
  },
};
