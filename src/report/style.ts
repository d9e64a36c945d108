import { relative } from 'node:path';
import colours from 'picocolors';
import { isInside } from '../files/files.js';
import type { SwirlError } from '../text/errors.js';
import { printable } from '../text/text.js';

/** Colour and animation are for a terminal, and only if the user has not declined them. */
export function isLively(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}

export const paint = colours.createColors(isLively(process.stdout));
export const paintError = colours.createColors(isLively(process.stderr));

/** A path as short as the current directory allows. */
export function shortPath(path: string): string {
  try {
    return (isInside(process.cwd(), path) && relative(process.cwd(), path)) || path;
  } catch {
    // The current directory has been removed.
    return path;
  }
}

export function indent(text: string, prefix = '  '): string {
  return text.replace(/^(?=.)/gm, prefix);
}

export function formatError(
  { message, details, hint }: Pick<SwirlError, 'message' | 'details' | 'hint'>,
  context = '',
): string {
  return [
    `${paintError.red(paintError.bold('error:'))} ${printable(context + message)}`,
    ...details.map((line) => `  ${paintError.dim('|')} ${printable(line)}`),
    ...(hint ? [indent(printable(hint))] : []),
    '',
  ].join('\n');
}

/** Columns, each as wide as its widest cell. Rows hold plain text; the first is the heading. */
export function formatTable(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(printable));
  const widths =
    cells[0]?.map((_, column) => cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0)) ?? [];
  const texts = cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
  return texts.map((text, index) => `${index === 0 ? paint.bold(text) : text}\n`).join('');
}
