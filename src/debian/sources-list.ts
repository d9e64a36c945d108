import { unescape } from 'node:querystring';
import { splitLogin } from '../text/credentials.js';
import { Paragraph, parseParagraphs } from './paragraphs.js';

/** One archive and suite of sources.list(5). */
export interface AptSource {
  readonly type: string;
  readonly uri: string;
  readonly suite: string;
  readonly components: readonly string[];
  /** Under their one-line names, such as `signed-by`, with lists joined by commas. */
  readonly options: Readonly<Record<string, string | undefined>>;
}

/** A line of a `.list` file or a paragraph of a `.sources` file. Joined again, the entries are the file. */
export interface SourcesEntry {
  readonly text: string;
  readonly line: number;
  /** None for a comment, or an entry that is turned off. */
  readonly sources: readonly AptSource[];
}

// deb [signed-by=/key.gpg] http://host/debian trixie main contrib
const ONE_LINE = /^\s*(deb(?:-src)?)\s+(?:\[([^\]]*)\]\s*)?((?:"[^"]*"|\[[^\]]*\]|\S)+)\s+(\S+)(.*)/;
const DEB822_OPTIONS = {
  'signed-by': 'Signed-By',
  trusted: 'Trusted',
  arch: 'Architectures',
  'allow-insecure': 'Allow-Insecure',
  'check-valid-until': 'Check-Valid-Until',
  'check-date': 'Check-Date',
  'allow-weak': 'Allow-Weak',
  'allow-downgrade-to-insecure': 'Allow-Downgrade-To-Insecure',
  'valid-until-min': 'Valid-Until-Min',
  'valid-until-max': 'Valid-Until-Max',
  'date-max-future': 'Date-Max-Future',
};

const words = (text = ''): string[] => text.split(/\s+/).filter(Boolean);

export function parseSourceLine(line: string): AptSource | undefined {
  const [, type, options, uri = '', suite = '', components] = ONE_LINE.exec(line.replace(/#.*/, '')) ?? [];
  if (!type) return undefined;
  const pairs = words(options).map((option) => option.split(/=(.*)/).slice(0, 2));
  return {
    type,
    uri: uri.replaceAll('"', '').replaceAll(' ', '%20'),
    suite,
    components: words(components),
    options: Object.fromEntries(pairs),
  };
}

export function formatSourceLine({ type, uri, suite, components, options }: AptSource): string {
  const set = Object.entries(options).flatMap(([name, value]) => (value ? `${name}=${value}` : []));
  return [type, ...(set.length > 0 ? [`[${set.join(' ')}]`] : []), uri, suite, ...components].join(' ');
}

export function formatSourceParagraph({ type, uri, suite, components, options }: AptSource): string {
  return new Paragraph({
    Types: type,
    URIs: uri,
    Suites: suite,
    Components: components.join(' ') || undefined,
    ...Object.fromEntries(Object.entries(DEB822_OPTIONS).map(([name, field]) => [field, options[name]])),
  }).toString();
}

/** Whether apt takes two sources of one address together. It has to be told the same of how to trust them. */
export function agreeOnTrust(a: AptSource, b: AptSource): boolean {
  return Object.keys(DEB822_OPTIONS).every((name) => name === 'arch' || a.options[name] === b.options[name]);
}

export function isInlineKey(signedBy: string): boolean {
  return signedBy.includes('BEGIN PGP');
}

function parseSourceParagraph(text: string, file: string): AptSource[] {
  // apt is more lenient than dpkg: a line of spaces continues a field, and what is no field does not count.
  const tidy = text
    .replace(/^[ \t]+\r?$/gm, ' .')
    .replace(/^(?![ \t]|[^\s:#]+[ \t]*:).*\n?/gm, '')
    .replace(/^([ \t].*\n?)+/, '');
  const [fields] = parseParagraphs(tidy, file);
  if (!fields || /^(no|false|0|off|disable|without)$/i.test(fields.get('Enabled') ?? '')) return [];
  const list = (value: string | undefined): string | undefined =>
    value && isInlineKey(value)
      ? value.replace(/^[ \t]+(\.$)?/gm, '').trim()
      : value &&
        words(value)
          .filter((word) => word !== '.')
          .join(',');
  const options = Object.fromEntries(
    Object.entries(DEB822_OPTIONS).map(([name, field]) => [name, list(fields.get(field))]),
  );
  const items = (name: string): string[] => list(fields.get(name))?.split(',').filter(Boolean) ?? [];
  const components = items('Components');
  return items('Types').flatMap((type) =>
    words(fields.get('URIs'))
      .filter((uri) => uri !== '.')
      .flatMap((uri) => items('Suites').map((suite) => ({ type, uri, suite, components, options }))),
  );
}

/** Reads either form, by the file's name as apt does. */
export function parseSourcesFile(content: string, file: string): SourcesEntry[] {
  const isDeb822 = file.endsWith('.sources');
  let next = 1;
  return content.split(isDeb822 ? /(?<=\n\r?\n)(?![\r\n])/ : /(?<=\n)/).map((text) => {
    const line = next;
    next += text.split('\n').length - 1;
    return { text, line, sources: isDeb822 ? parseSourceParagraph(text, file) : [parseSourceLine(text) ?? []].flat() };
  });
}

/** What apt names a source's lists for. Two sources with one address have to agree on their keys. */
export function addressOf({ uri, suite }: Pick<AptSource, 'uri' | 'suite'>): string {
  const base = unescape(splitLogin(uri).url.replace(/^[^:]*:(\/\/)?/, '')).replace(/\/*$/, '/');
  return suite.endsWith('/') ? base + suite.replace(/^\//, '') : `${base}dists/${suite}/`;
}

/** The path in a `file:`, `copy:` or `mirror+file:` URI. */
export function localPath(uri: string): string | undefined {
  const path = /^(?:mirror\+)?(?:file|copy):\/*(\/.*?)\/*$/.exec(uri)?.[1];
  return path && unescape(path);
}
