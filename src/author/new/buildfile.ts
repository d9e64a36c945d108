import { LONGEST_SYNOPSIS } from '../../debian/description.js';
import { escapeDoubleQuoted, quoteWord } from '../../text/shell-words.js';
import { escapeRegExp, printable } from '../../text/text.js';

export interface Draft {
  name: string;
  version: string;
  description: string;
  homepage: string;
  licences: readonly string[];
  source: string;
  buildDepends: readonly string[];
}

const quoted = (text: string): string => `"${escapeDoubleQuoted(text)}"`;

/** The text of a buildfile. Everything from upstream is quoted, so that it stays text. */
export function formatBuildfile({
  name,
  version,
  description,
  homepage,
  licences,
  source,
  buildDepends,
}: Draft): string {
  // Only in the path, and not as part of a longer number.
  const [, host = '', path = ''] = /^((?:[a-z+]+:\/\/[^/]*)?)(.*)$/s.exec(source) ?? [];
  const parts = path.split(
    new RegExp(
      String.raw`(?<!\d|\d\.|%\w?|[a-uw-z]${version.includes('.') ? '$^' : ''})${escapeRegExp(version)}(?!\d|\.\d)`,
    ),
  );
  return [
    `PKGNAME=${name}`,
    `VERSION=${quoteWord(version)}`,
    'REVISION=1',
    `DESCRIPTION=${quoted(wrapDescription(description))}`,
    `HOMEPAGE=${quoted(homepage)}`,
    `LICENSE=${quoted(licences.map(quoteWord).join(' '))}`,
    `SOURCE="${escapeDoubleQuoted(host)}${parts.map(escapeDoubleQuoted).join('${VERSION}')}"`,
    ...(buildDepends.length > 0 ? [`BUILD_DEPENDS="\n${buildDepends.map((item) => `\t${item}\n`).join('')}"`] : []),
    '',
  ].join('\n');
}

/** A text too long for a synopsis is cut for one, and follows whole as the long description. */
function wrapDescription(text: string): string {
  const whole = printable(text).replace(/\s+/g, ' ').trim().slice(0, 600);
  const synopsis = whole.replace(/^(an?|the) /i, '').replace(/\.$/, '');
  if (synopsis.length <= LONGEST_SYNOPSIS) return synopsis;
  const start = synopsis.slice(0, LONGEST_SYNOPSIS + 1);
  const cut = /^(.{20,}?)(?:[,;:(]| - | (?:that|which|with|using) )/.exec(start)?.[1] ?? start.replace(/\s*\S*$/, '');
  return [
    (cut || start.slice(1)).trim().replace(/( (an?|and|for|in|of|or|the|to))+$/, ''),
    ...(whole.match(/\S.{0,74}(?= |$)|\S+/g) ?? []),
  ].join('\n');
}
