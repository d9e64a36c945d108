import type { Recipe } from '../recipe/recipe.js';
import { SwirlError } from '../text/errors.js';
import { editAsLine, separatorOf, type RecipeEdit } from '../text/finding.js';
import { escapeDoubleQuoted, quoteWord } from '../text/shell-words.js';
import { escapeRegExp } from '../text/text.js';

/** Edits the ASCII in a file and keeps every other byte, whatever its encoding. Other text goes in through `inFileTerms`. */
export function editBytes(
  bytes: Buffer,
  edit: (text: string, inFileTerms: (added: string) => string) => string,
): Buffer {
  const isBigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  const encoding = isBigEndian || bytes[0] === 0xff || bytes[1] === 0 ? 'utf16le' : 'latin1';
  const inOrder = (buffer: Buffer): Buffer => (isBigEndian ? Buffer.from(buffer).swap16() : buffer);
  const inFileTerms = (added: string): string =>
    encoding === 'latin1' ? Buffer.from(added).toString('latin1') : added;
  return inOrder(Buffer.from(edit(inOrder(bytes).toString(encoding), inFileTerms), encoding));
}

export function replaceValue(text: string, { swirl }: Recipe, name: string, old: string, value: string): string {
  const assignment = new RegExp(String.raw`^([^#\n]*?(?<![\w$]))${name}=(["']?)${escapeRegExp(old)}\2(?=[\s;]|$)`, 'm');
  if (old === value) return text;
  if (!assignment.test(text)) {
    throw new SwirlError(`${swirl.label}/build computes ${name}, so it cannot be rewritten`, {
      hint: `Edit it by hand, remove the checksum file, and run: buildswirl ${quoteWord(swirl.label)} checksum`,
    });
  }
  return text.replace(assignment, (_, start: string, quote: string) => `${start}${name}=${quote}${value}${quote}`);
}

const lineEndOf = (text: string): string => /\r\n|\r|\n/.exec(text)?.[0] ?? '\n';

export function withLines(text: string, ...added: string[]): string {
  const end = lineEndOf(text);
  return text + (/[^\r\n]$/.test(text) ? end : '') + added.map((line) => line + end).join('');
}

/**
 * Makes an edit where the variable is set, in the layout that it has there. Unless that is one plain line at the top
 * level, a line at the end makes it. `escape` spells text for between double quotes.
 */
export function editVariable(
  text: string,
  edit: Exclude<RecipeEdit, { file: string }>,
  comment: readonly string[] = [],
  escape = escapeDoubleQuoted,
): string {
  const { variable } = edit;
  const end = lineEndOf(text);
  const isSetOnce = text.match(new RegExp(String.raw`^[^#\r\n]*(?<!\w)${variable}=`, 'gm'))?.length === 1;
  const plain = new RegExp(
    String.raw`^${variable}=(?:"((?:[^"\\\x60]|\\[^])*)"|'([^'"\\$\x60]*)'|([\w@%+=:,./$\x7b\x7d-]*))(?=[ \t]+#|[ \t]*$)`,
    'm',
  );
  const match = isSetOnce ? plain.exec(text) : null;
  const isUnset = !new RegExp(String.raw`^[^#\r\n]*\b${variable}\b|^\s*\. `, 'm').test(text);
  const assign = (value: string, wasQuoted = false): string =>
    `${variable}=${/^[\w@%+=:,./-]+$/.test(value) && !wasQuoted ? value : `"${value}"`}`;
  if (match ? match[0].includes('$(') || !endsAtTopLevel(text.slice(0, match.index)) : !isUnset)
    return withLines(text, ...comment, 'set' in edit ? assign(escape(edit.set)) : editAsLine(edit).line);

  const old = match?.slice(1).join('') ?? '';
  const value = 'set' in edit ? escape(edit.set) : withItem(old, escape(edit.add), separatorOf(variable), end);
  const assignment = assign(value, match?.[0].endsWith('"'));
  if (!match) return withLines(text, ...comment, assignment);
  return text.slice(0, match.index) + [...comment, assignment].join(end) + text.slice(match.index + match[0].length);
}

// An escape, a comment, a whole here-document, a quoted word or an expansion.
const NOT_SYNTAX =
  /\\[^\r\n]|(?<=^|[ \t])#[^\r\n]*|<<-?[ \t]*\\?['"]?(\w+)['"]?[^]*?^\t*\1$|"(?:[^"\\]|\\[^])*"|'[^']*'|\$\{[^}]*\}/gm;

/** Whether a line that follows this code always runs, whatever its indentation. */
function endsAtTopLevel(before: string): boolean {
  const code = before.replace(NOT_SYNTAX, '');
  const count = (words: string): number => code.split(new RegExp(`(?<![^\\s;&|)])(?:${words})(?![^\\s;])`)).length;
  return !/["']|<<|[&|\\]\s*$/.test(code) && count('then|do|case|\\{') === count('elif|fi|done|esac|\\}');
}

function withItem(list: string, item: string, separator: string, end: string): string {
  // Not \s, which takes the byte A0 of a UTF-8 letter for a space.
  const [, body = '', tail = ''] = /^([^]*?)([ \t\r\n]*)$/.exec(list) ?? [];
  if (!/[\r\n#]/.test(list)) return body ? `${body.replace(/,$/, '')}${separator}${item}` : item;
  const indent = /[\r\n]([ \t]*)[^\r\n]*$/.exec(body)?.[1] ?? '\t';
  return `${body}${end}${indent}${item}${tail}`;
}
