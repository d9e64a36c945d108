import type { Facts } from '../../kinds/kind.js';
import { firstCapture } from '../../kinds/reading.js';
import type { SourceFiles } from '../../kinds/source-files.js';
import { escapeRegExp } from '../../text/text.js';

function fromManualPage(source: SourceFiles, name: string): Facts {
  const page = source.text(
    ...source.files.filter((file) =>
      new RegExp(String.raw`(^|/)${escapeRegExp(name)}\.([168](\.in|\.scd|\.md)?|man|scdoc)$`, 'i').test(file),
    ),
  );
  const line = firstCapture(/^\.Nd (.+)/m, page) ?? firstCapture(/^(?:\.SH|#) "?NAME"?\n[^]*?\s\\?-+\s+(.+)/im, page);
  return { description: line && withoutRoff(line) };
}

/** Less its font changes and other escapes; nothing if it is a template's placeholder. */
function withoutRoff(line: string): string | undefined {
  const text = line
    .replace(/\\\((em|en|hy)|\\\[(em|en|hy)\]|\\-/g, '-')
    .replace(/\\f(\(..|\[\w*\]|.)|\\\*?\(..|\\\*?\[\w+\]|\\s[+-]?\d|\\[&|^,/c]|"|\*\*?/g, '')
    .replace(/\\[ ~]/g, ' ');
  return /[\\@]/.test(text) ? undefined : text;
}

// From here on, a README no longer says what the program is.
const LATER_SECTION =
  /^(?:#+\s*\W*|(?=.*\n[=~-]{3,}$))(install|build|compil|usage|getting started|quick ?start|requirements|dependenc|licen[cs]e|contribut|download|configur)/im;
const CODE =
  /^ {0,3}(```|~~~)[^]*?^ {0,3}\1.*|<(pre|code|details|table|style|script)\b[^]*?<\/\2>|<!--[^]*?-->|^(?: {4}|\t).*|^\.\. .*/gim;
const NOT_ABOUT_IT =
  /^(copyright|licen[cs]ed|note|warning|important|please|see |read |to (install|build|use)|install |run |download |clone |if you|for more|thank|special thanks|this (repo\w*|readme|file|document|page|branch) |table of|join |follow |support |sponsor|you can|we are|made (with|by)|written by|english\b|version \d|latest )|\b(sudo|apt(-get)?|brew|npm|pip3?|cargo|go|make|git) (install|clone|get)\b|\b(sponsor(ed|s)?|donat\w+|discord|no longer maintained|deprecated)\b|https?:|[|{}$]| [·•] |:$/i;

export function firstSentence(text: string): string {
  return text.split(/(?<=[.!?])(?<!\b(?:e\.g|i\.e|etc|vs)\.)\s/)[0] ?? '';
}

/** Less an opening such as "foo is" or "This project provides". */
export function withoutSubject(text: string, name: string): string {
  return text.replace(
    new RegExp(
      String.raw`^(this( \w+)?|(the )?${escapeRegExp(name)}( program| tool| utility)?)( \(.*?\))?( is| provides| [-–—]|:) `,
      'i',
    ),
    '',
  );
}

function fromReadme(source: SourceFiles, name: string): Facts {
  const readme = source.text(
    ...source.list().filter((file) => /^readme(\.(md|rst|txt|markdown|adoc|org))?$/i.test(file)),
  );
  // In HTML, indented text is no code.
  const text = readme
    .replace(/<(p|div|h\d)\b[^]*?<\/\1>/gi, (block) => `\n\n${block.replace(/^\s+/gm, '')}\n\n`)
    .replace(CODE, '');
  const paragraphs = text
    .slice(0, LATER_SECTION.exec(text)?.index)
    .replace(
      /^.*\n[=~-]{3,}$|^#.*|<h1[^]*?<\/h1>|<[^>]*>|!\[[^\]]*\](\([^)]*\)|\[[^\]]*\])|^\[.*\]: .*|^\s*[-*+] .*|^> *\[!\w+\].*(\n>.*)*/gm,
      '',
    )
    .replace(/\[([^\]]*)\](\([^)]*\)|\[[^\]]*\])/g, '$1')
    .replace(/\[([\w -]+)\]/g, '$1')
    .replace(/^> ?/gm, '')
    .split(/\n\s*\n/)
    .map((paragraph) =>
      paragraph
        .replace(/\*+|`|(?<!\w)_+|_+(?!\w)|:\w+:|&\w+;|\p{Extended_Pictographic}\ufe0f?/gu, '')
        .replace(/\s+/g, ' ')
        .trim(),
    );
  const tagline = firstCapture(
    new RegExp(String.raw`^#+ *${escapeRegExp(name)} *(?::|[-–—] ) *([^[<!\n]+)`, 'im'),
    text,
  );
  const sentences = [tagline ?? '', ...paragraphs.map(firstSentence)].filter(
    (candidate) => /^\p{L}\S* \S+ \S/u.test(candidate) && !NOT_ABOUT_IT.test(candidate) && !candidate.endsWith('?'),
  );
  // An opening line may only set the scene, and speak of something else.
  const isAboutIt = new RegExp(String.raw`^(an?|this|${escapeRegExp(name)})\b`, 'i');
  const [first] = sentences;
  const setsScene = first !== tagline && /^\S+( \S+)? (is|are|lacks|has|have|was) /.test(first ?? '');
  const sentence = (setsScene && sentences.slice(0, 4).find((candidate) => isAboutIt.test(candidate))) || first;
  const links = readme.match(/https?:\/\/[^\s<>()[\]"'`]*[\w/]/g) ?? [];
  return {
    description: sentence && withoutSubject(sentence, name),
    homepage: links.find(
      (link) =>
        new RegExp(String.raw`[/.]${escapeRegExp(name)}(\.\w+)?/?$`, 'i').test(link) &&
        !/badge|shields|travis|repology/.test(link),
    ),
  };
}

/** What its documentation says, once its name is known. */
export function documentedFacts(source: SourceFiles, name: string): Facts[] {
  return [fromManualPage(source, name), fromReadme(source, name)];
}
