import type { Maintainer } from '../debian/maintainer.js';
import type { Recipe } from '../recipe/recipe.js';

/** What is being packaged. */
export interface Subject {
  readonly recipe: Recipe;
  readonly srcdir: string;
  readonly maintainer: Maintainer;
  readonly suite: string;
  /** The date of the changelog entry, and so of every file in the package. */
  readonly date: Date;
}

export function changelogDate(date: Date): string {
  return date.toUTCString().replace('GMT', '+0000');
}
