import { quoteWord } from '../text/shell-words.js';

/** A change to a buildfile, as data: words to add to a list, or a value to set. */
export type RecipeEdit = { variable: string; add: string } | { variable: string; set: string };

/** Something wrong with a swirl, whether reading it, lint or a failed build found it. */
export interface Finding {
  readonly severity: 'error' | 'warning';
  /** Within the swirl; `build` unless given. */
  readonly file?: string;
  readonly line?: number | undefined;
  readonly message: string;
  /** What to do, where that is no edit. */
  readonly remedy?: string | undefined;
  readonly edit?: RecipeEdit;
}

export function describeEdit(edit: RecipeEdit): string {
  return 'add' in edit ? `Add ${edit.add} to ${edit.variable}` : `Set ${edit.variable}=${quoteWord(edit.set)}`;
}

/** A finding as the hint of a failure. */
export function asHint({ message, remedy, edit }: Finding): string {
  return [edit ? `${describeEdit(edit)}: ${message}.` : `${message}.`, remedy].filter(Boolean).join(' ');
}
