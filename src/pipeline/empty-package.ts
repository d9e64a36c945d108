import { statSync } from 'node:fs';
import { readPayload } from '../debian/payload.js';
import type { Task } from '../processes/task.js';
import type { Recipe } from '../recipe/recipe.js';

// A larger package is not just a changelog and a licence, and unpacking it to make sure would take time.
const LARGEST_SUSPECT = 512 << 10;

export async function warnIfEmpty(task: Task, recipe: Recipe, packages: readonly string[]): Promise<void> {
  // A package that only depends on others, or is documentation, is meant to be so.
  const isIntended = /-docs?$/.test(recipe.PKGNAME) || (!recipe.SOURCE && recipe.RUN_DEPENDS.length > 0);
  if (isIntended || packages.some((path) => statSync(path).size > LARGEST_SUSPECT)) return;
  for (const path of packages) {
    const entries = await readPayload(task, path, 'fsys');
    if (entries.some(({ type, path }) => type !== 'Directory' && !/^\/usr\/share\/(doc|lintian)\//.test(path))) return;
  }
  const text = `the package holds nothing but its docs. If upstream installs nothing, list the files in ${recipe.swirl.label}/debian/install, such as '${recipe.PKGNAME} usr/bin'.`;
  task.emit({ type: 'warning', text });
}
