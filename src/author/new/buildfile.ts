import { LONGEST_SYNOPSIS } from '../../debian/description.js';
import { escapeDoubleQuoted, quoteWord } from '../../text/shell-words.js';
import { escapeRegExp, printable } from '../../text/text.js';
import { firstSentence, withoutSubject } from './documentation.js';

export interface Draft {
  name: string;
  version: string;
  description: string;
  homepage: string;
  licences: readonly string[];
  /** One URL, or one for each architecture. */
  source: string | ReadonlyMap<string, string>;
  /** Variables with one plain value each. */
  settings: Record<string, string | undefined>;
  buildDepends: readonly string[];
  runDepends: readonly string[];
  comments: readonly string[];
}

const quoted = (text: string): string => `"${escapeDoubleQuoted(text)}"`;

/** Text for between double quotes, with `${VERSION}` for the version. */
export function withVersion(url: string, version: string): string {
  return splitAtVersion(url, version).map(escapeDoubleQuoted).join('${VERSION}');
}

/** A version counts only in the path, and not within a longer number. */
export function splitAtVersion(url: string, version: string): string[] {
  const [, host = '', path = ''] = /^((?:[a-z+]+:\/\/[^/]*)?)(.*)$/s.exec(url) ?? [];
  const inPath = new RegExp(
    String.raw`(?:(?<=%[\dA-F]{2})|(?<!\d|\d\.|%\w?|[a-uw-z]${version.includes('.') ? '$^' : ''}))${escapeRegExp(version)}(?!\d|\.\d)`,
  );
  return path.split(inPath).map((piece, index) => (index === 0 ? host + piece : piece));
}

/** What the architectures' URLs have in common goes into SOURCE, and the rest into a variable. */
function sourceLines(source: Draft['source'], version: string): string[] {
  const urls = typeof source === 'string' ? [source] : [...source.values()];
  const pieces = urls.map((url) => withVersion(url, version).match(/\$\{VERSION\}|\\.|[A-Za-z0-9]+(?:_64)?|./gs) ?? []);
  const [first = []] = pieces;
  if (typeof source === 'string' || new Set(urls).size === 1) return [`SOURCE="${first.join('')}"`];
  const shortest = Math.min(...pieces.map(({ length }) => length));
  const common = (at: (index: number) => number, most: number): number => {
    let count = 0;
    while (count < most && pieces.every((other) => other.at(at(count)) === first.at(at(count)))) count++;
    return count;
  };
  const start = common((index) => index, shortest);
  const end = common((index) => -index - 1, shortest - start);
  const middles = pieces.map((all) => all.slice(start, all.length - end).join(''));
  const around = (middle: string): string =>
    `SOURCE="${first.slice(0, start).join('')}${middle}${first.slice(first.length - end).join('')}"`;
  const arches = [...source.keys()];
  if (arches.every((arch, index) => middles[index] === arch)) return [around('${ARCH}')];
  return [
    'case $ARCH in',
    ...arches.map((arch, index) => `${arch}) platform="${middles[index]}" ;;`),
    'esac',
    around('${platform}'),
  ];
}

function listLines(variable: string, items: readonly string[]): string[] {
  return items.length > 0 ? [`${variable}="\n${items.map((item) => `\t${item}\n`).join('')}"`] : [];
}

/** The text of a buildfile. Everything from upstream is quoted, so that it stays text. */
export function formatBuildfile(draft: Draft): string {
  const { name, version, description, homepage, licences, source, settings } = draft;
  const value = (text: string): string => (text.includes(' ') ? quoted(text) : quoteWord(text));
  return [
    `PKGNAME=${name}`,
    `VERSION=${quoteWord(version)}`,
    'REVISION=1',
    `DESCRIPTION=${quoted(wrapDescription(description, name))}`,
    `HOMEPAGE=${quoted(homepage)}`,
    `LICENSE=${quoted(licences.map(quoteWord).join(' '))}`,
    ...sourceLines(source, version),
    ...Object.entries(settings).flatMap(([variable, text]) => (text ? `${variable}=${value(text)}` : [])),
    ...listLines('BUILD_DEPENDS', draft.buildDepends),
    ...listLines('RUN_DEPENDS', draft.runDepends),
    ...draft.comments.map((text) => `# ${text}`),
    '',
  ].join('\n');
}

/** A text too long for a synopsis is cut for one, and follows whole as the long description. */
function wrapDescription(text: string, name: string): string {
  const whole = printable(text).replace(/\s+/g, ' ').trim().slice(0, 600);
  const shortened = (prose: string): string => withoutSubject(prose, name).replace(/^(an?|the) |\.$/gi, '');
  if (shortened(whole).length <= LONGEST_SYNOPSIS) return shortened(whole);
  const start = shortened(firstSentence(whole)).slice(0, LONGEST_SYNOPSIS + 1);
  const clause = /^(.{20,}?)(?:[,;:(]| - | (?:that|which|with|using|and) )/.exec(start)?.[1];
  const cut = start.length <= LONGEST_SYNOPSIS ? start : (clause ?? start.replace(/\s*\S*$/, ''));
  return [
    (cut || start.slice(1)).trim().replace(/( (an?|and|for|in|of|or|the|to))+$/, ''),
    ...(whole.match(/\S.{0,74}(?= |$)|\S+/g) ?? []),
  ].join('\n');
}
