import { SwirlError } from '../text/errors.js';

const SUBSTITUTION = String.raw`\$\{[A-Za-z0-9][\w:-]*\}`;
const NAME = String.raw`(?:[A-Za-z0-9]|${SUBSTITUTION})(?:[A-Za-z0-9+.-]|${SUBSTITUTION})*(?::[a-z0-9-]+)?`;
const OPERATOR = '<<|<=|>=|>>|==|=|<|>';
const VERSION = String.raw`(?:\d|${SUBSTITUTION})(?:[A-Za-z0-9.+~:-]|${SUBSTITUTION})*`;
const ALTERNATIVE = new RegExp(
  String.raw`(${NAME})` +
    String.raw`(?:\s*\(\s*(${OPERATOR})?\s*(${VERSION})\s*\)|[ \t]*(${OPERATOR})[ \t]*(${VERSION})(?=[\s,|[]|$))?` +
    String.raw`(?:\s*\[([!\w\s-]+)\])?((?:\s*<[!\w\s.-]+>)*)` +
    String.raw`(\s*\|\s*|[\s,]+|$)`,
  'y',
);

// In brackets, dpkg reads the obsolete < and > as "or equal". Without brackets they mean what they say.
const bracketed: Record<string, string> = { '<': '<=', '>': '>=', '==': '=' };
const bare: Record<string, string> = { '<': '<<', '>': '>>', '==': '=' };

/**
 * Reads relations as people type them, and gives each in deb-src-control(5) syntax.
 * Line breaks, commas and spaces all separate them, `#` starts a comment, and `foo >= 1` needs no brackets.
 */
export function parseRelations(typed: string): string[] {
  const text = typed.replace(/(^|\s)#.*|\\$/gm, '$1').replace(/^[\s,]+/, '');
  const relations: string[] = [];
  let pending = '';
  for (let position = 0; position < text.length || pending; position = ALTERNATIVE.lastIndex) {
    ALTERNATIVE.lastIndex = position;
    const match = ALTERNATIVE.exec(text);
    // A bare number is a version that lost its operator, not a package.
    if (!match || /^\d+(\.\d+)*$/.test(match[1] ?? '')) throw unreadable(text, position);
    pending += formatAlternative(match);
    if (match[8]?.includes('|')) {
      pending += ' | ';
    } else {
      relations.push(pending);
      pending = '';
    }
  }
  return relations;
}

function formatAlternative(match: RegExpExecArray): string {
  const [, name = '', operator = '=', version, bareOperator = '', bareVersion, architectures, profiles] = match;
  const squeeze = (text: string): string => text.trim().replace(/\s+/g, ' ');
  return [
    name.includes('$') ? name : name.toLowerCase(),
    version && `(${bracketed[operator] ?? operator} ${version})`,
    bareVersion && `(${bare[bareOperator] ?? bareOperator} ${bareVersion})`,
    architectures && `[${squeeze(architectures)}]`,
    profiles && squeeze(profiles),
  ]
    .filter(Boolean)
    .join(' ');
}

function unreadable(text: string, position: number): SwirlError {
  const start = text.lastIndexOf('\n', Math.min(position, text.trimEnd().length - 1)) + 1;
  return new SwirlError(`has a relation that cannot be read: '${text.slice(start).split('\n')[0]?.trim()}'`, {
    hint: "Write one a line, such as 'libfoo-dev', 'libfoo-dev (>= 1.2)' or 'foo | bar'.",
  });
}

/** The packages that relations in deb-src-control(5) syntax name, alternatives included. */
export function relationNames(relations: string | readonly string[]): string[] {
  return [relations]
    .flat()
    .flatMap((field) => field.split(/[,|]/))
    .flatMap((alternative) => /^\s*([a-z0-9][a-z0-9+.-]*)(?![^\s:([<])/.exec(alternative)?.[1] ?? []);
}

/** What a root has to offer for a build. */
export interface Requirements {
  /** As a Build-Depends field. */
  readonly required: string;
  /** As a Build-Conflicts field. */
  readonly forbidden: string;
  /** The source packages that may come from backports. */
  readonly backports?: readonly string[];
}

/** False only for a relation whose list of plain architectures leaves this one out. */
export function appliesTo(relation: string, arch: string): boolean {
  const list = /^[^|]*\[([!\w\s]+)\]$/.exec(relation)?.[1]?.trim().split(/\s+/);
  return !list || (list[0]?.startsWith('!') ? !list.includes(`!${arch}`) : list.includes(arch) || list.includes('any'));
}
