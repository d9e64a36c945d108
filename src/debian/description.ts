import { printable } from '../text/text.js';

export const LONGEST_SYNOPSIS = 60;

export interface Description {
  readonly synopsis: string;
  /** The long text; an empty line separates paragraphs. */
  readonly body: readonly string[];
}

export function parseDescription(text: string): Description | undefined {
  const trimmed = text
    .split(/\r\n?|[\n\v\f\x85\u2028\u2029]/)
    .map((line) => printable(line).trim().replace(/^\.$/, ''))
    .join('\n');
  const [synopsis, ...rest] = trimmed.trim().split('\n');
  if (!synopsis) return undefined;
  const body = rest
    .join('\n')
    .trim()
    .replace(/\n{3,}/g, '\n\n');
  return { synopsis, body: body ? body.split('\n') : [] };
}

/** The value of a Description field. */
export function formatDescription({ synopsis, body }: Description): string {
  return protectSubstitutions([synopsis, ...body.map((line) => ` ${line || '.'}`)].join('\n'));
}

/** dpkg-gencontrol would expand `${word}`; it turns `${}` into a plain dollar sign. */
export function protectSubstitutions(text: string): string {
  return text.replaceAll('${', () => '${}{');
}
