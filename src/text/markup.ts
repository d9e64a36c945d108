import { printable } from './text.js';

/** HTML or XML that is already safe to embed. */
export class Markup {
  constructor(readonly text: string) {}
}

type Insertion = Markup | string | number | undefined | false | readonly Insertion[];

/** A template tag for HTML and XML. Whatever is inserted stays text, unless it is markup itself. */
export function markup(parts: TemplateStringsArray, ...insertions: Insertion[]): Markup {
  return new Markup(parts.reduce((text, part, index) => text + render(insertions[index - 1]) + part));
}

const entities: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

function render(insertion: Insertion): string {
  if (insertion === undefined || insertion === false) return '';
  if (insertion instanceof Markup) return insertion.text;
  if (typeof insertion === 'object') return insertion.map(render).join('');
  return printable(String(insertion)).replace(/[&<>"']/g, (character) => entities[character] ?? '');
}

const style = new Markup(`
:root { color-scheme: light dark; --line: #8884; --soft: #8881; --accent: light-dark(#a80030, #ff7b9c) }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 64rem; margin: 2rem auto; padding: 0 1rem }
a { color: var(--accent) }
pre { background: var(--soft); padding: .75rem 1rem; border-radius: 6px; overflow-x: auto; font-size: .85rem }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; vertical-align: top; padding: .45rem 1rem .45rem 0; border-bottom: 1px solid var(--line) }
small { opacity: .75 }
summary { cursor: pointer }
`);

/** A whole page that needs no other file. */
export function htmlPage(title: string, body: Markup, extraStyle = ''): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${style}${new Markup(extraStyle)}</style>
</head>
<body>
${body}
</body>
</html>
`.text;
}

/** Whether `htmlPage` made this text, with that title. */
export function isOurPage(text: string, title: string): boolean {
  return (
    text.startsWith('<!doctype html>\n') && text.includes(`<title>${title}</title>\n<style>\n:root { color-scheme`)
  );
}

/** A relative file path as a link target. */
export function pathToLink(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}
