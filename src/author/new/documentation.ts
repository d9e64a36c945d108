import type { Facts } from '../../kinds/kind.js';
import { firstCapture } from '../../kinds/reading.js';
import type { SourceFiles } from '../../kinds/source-files.js';
import { escapeRegExp } from '../../text/text.js';

function fromManualPage(source: SourceFiles, name: string): Facts {
  const page = source.text(
    ...source.files.filter((file) =>
      new RegExp(String.raw`(^|/)${escapeRegExp(name)}\.([168](\.in|\.scd)?|man)$`, 'i').test(file),
    ),
  );
  const line = firstCapture(/^\.Nd (.+)/m, page) ?? firstCapture(/^(?:\.SH|#) "?NAME"?\n[^]*?\s\\?-+\s+(.+)/im, page);
  return { description: line?.replace(/\\f[A-Z]|\\&|"/g, '').replaceAll('\\-', '-') };
}

function fromReadme(source: SourceFiles, name: string): Facts {
  const readme = source.text(...source.list().filter((file) => /^readme(\.(md|rst|txt|markdown))?$/i.test(file)));
  const paragraphs = readme
    .replace(/^.*\n[=~-]{3,}$|^#.*|<[^>]*>|!\[[^\]]*\]\([^)]*\)/gm, '')
    .replace(/\[([^\]]*)\](\([^)]*\)|\[[^\]]*\])/g, '$1')
    .split(/\n\s*\n/)
    .map((paragraph) =>
      paragraph
        .replace(/\*\*|`/g, '')
        .replace(/\s+/g, ' ')
        .trim(),
    );
  const sentence = paragraphs
    .find((paragraph) => /^\p{L}\S* \S+ \S/u.test(paragraph) && !/^copyright/i.test(paragraph))
    ?.split(/(?<=[.!])\s/)[0];
  const links = readme.match(/https?:\/\/[^\s<>()[\]"'`]*[\w/]/g) ?? [];
  return {
    description: sentence?.replace(new RegExp(String.raw`^(this|${escapeRegExp(name)}) (is|-|:) `, 'i'), ''),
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
