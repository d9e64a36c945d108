import { findBashism } from '../../../recipe/bashisms.js';
import type { Rule } from '../rule.js';

const blank = (text: string): string => text.replace(/[^\n]/g, ' ');

/** The buildfile less its comments and plain text, line for line. Of double-quoted text, expansions stay. */
function codeOf(text: string): string {
  const pieces = /\\.|(?<=^|\s)#[^\n]*|'[^']*'|"(?:[^"\\]|\\.)*"|(?<!<)<<-?\s*['"]?(\w+).*?\n\s*\1$/gms;
  return text.replace(pieces, (piece) =>
    piece.startsWith('"')
      ? piece.replace(/\\.|\$\{[^}\n]*\}|[^"]/gs, (part) => (part.startsWith('${') ? part : blank(part)))
      : blank(piece),
  );
}

/** Finds bashisms in hooks too, which reading the buildfile does not run. */
export const bashism: Rule = {
  name: 'bashism',
  check: ({ text }) =>
    codeOf(text)
      .split('\n')
      .flatMap((code, index) => {
        const remedy = findBashism(code);
        return remedy
          ? {
              severity: 'error',
              line: index + 1,
              message: `dash cannot run this: ${text.split('\n')[index]?.trim()}`,
              remedy,
            }
          : [];
      }),
};
