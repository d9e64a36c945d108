import * as z from 'zod/mini';
import { escapeDoubleQuoted, quoteWord } from './shell-words.js';

export const editSchema = z.union([
  z.object({ variable: z.string(), add: z.string() }),
  z.object({ variable: z.string(), set: z.string() }),
  z.object({ file: z.string(), line: z.string() }),
]);

/** A change to a swirl, as data: an item to add to a list, a value to set, or a line to add to one of its files. */
export type RecipeEdit = z.output<typeof editSchema>;

/** Something wrong with a swirl, whether reading it, lint, a check or a failed build found it. */
export interface Finding {
  /** A note tells of something that was mended. */
  readonly severity: 'error' | 'warning' | 'note';
  /** The name by which SKIP_CHECKS turns it off. */
  readonly check?: string;
  /** Within the swirl; `build` unless given. */
  readonly file?: string;
  readonly line?: number | undefined;
  readonly message: string;
  /** What to do, where that is no edit. */
  readonly remedy?: string | undefined;
  readonly edit?: RecipeEdit | undefined;
  /** The edit gives something up, such as upstream's tests. */
  readonly isLastResort?: boolean;
  /** The build complained of it, and went on. `fix` tries the edit, but it is no advice. */
  readonly isGuess?: boolean;
  /** The edit serves only upstream's tests. */
  readonly isForTests?: boolean;
}

/** What a check of a package found, as it is stored. */
export const checkFindingSchema = z.object({
  check: z.string(),
  severity: z.enum(['warning', 'note']),
  message: z.string(),
  remedy: z.optional(z.string()),
  edit: z.optional(editSchema),
});
export type CheckFinding = z.output<typeof checkFindingSchema>;

const LISTS_OF_WORDS = ['OPTIONS', 'SKIP_CHECKS', 'MAKE_ARGS', 'CONFIGURE_ARGS'];

/** What stands between two items of a list on one line. */
export function separatorOf(variable: string): string {
  return LISTS_OF_WORDS.includes(variable) ? ' ' : ', ';
}

/** The line that makes an edit when it is added at the end of a file of the swirl. */
export function editAsLine(edit: RecipeEdit): { file: string; line: string } {
  if ('file' in edit) return edit;
  const { variable } = edit;
  if ('set' in edit) return { file: 'build', line: `${variable}=${quoteWord(edit.set)}` };
  return { file: 'build', line: `${variable}="$${variable}${separatorOf(variable)}${escapeDoubleQuoted(edit.add)}"` };
}

/** What to do about a finding, ending in the exact line if there is one. */
export function adviceOn({ remedy, edit }: Pick<Finding, 'remedy' | 'edit'>, swirlLabel: string): string {
  const addition = edit && editAsLine(edit);
  return [remedy, addition && `Add to ${swirlLabel}/${addition.file}: ${addition.line}`].filter(Boolean).join(' ');
}

/** A check's finding in one line. */
export function describeFinding(finding: CheckFinding, swirlLabel: string): string {
  return `[${finding.check}] ${finding.message}. ${adviceOn(finding, swirlLabel)}`.trimEnd();
}

/** Whether a recipe's variables have what an edit would give them. */
export function isInEffect(edit: RecipeEdit, variables: object): boolean {
  if ('file' in edit) return false;
  const value: unknown = Reflect.get(variables, edit.variable);
  if ('set' in edit) return value === edit.set || (edit.set === 'yes' && Boolean(value));
  return Array.isArray(value) && value.includes(edit.add);
}

export function describeEdit(edit: RecipeEdit): string {
  if ('file' in edit) return `Add ${quoteWord(edit.line)} to ${edit.file}`;
  return 'add' in edit ? `Add ${edit.add} to ${edit.variable}` : `Set ${edit.variable}=${quoteWord(edit.set)}`;
}

/** A finding as the hint of a failure. */
export function asHint({ message, remedy, edit }: Finding): string {
  return [edit ? `${describeEdit(edit)}: ${message}.` : `${message}.`, remedy].filter(Boolean).join(' ');
}
