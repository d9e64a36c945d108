// Builds the man pages and HTML from the Markdown manuals. Usage: manuals.js [OUTPUT_DIRECTORY]
import { Marked } from 'marked';
import markedMan from 'marked-man';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const docs = join(import.meta.dirname, '../infrastructure/docs');
const output = process.argv[2] ?? docs;
const MANUALS = ['buildswirl.1', 'swirlbuild.5', 'swirlbuild.7'];

function write(path, text) {
  mkdirSync(dirname(join(output, path)), { recursive: true });
  writeFileSync(join(output, path), text);
}

const reference = (manual) => manual.replace(/\.(\d)$/, '($1)');
const link = (manual) => `<a href="${manual}.html">${reference(manual)}</a>`;

function page(title, body) {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>
:root { color-scheme: light dark }
body { font: 16px/1.55 system-ui, sans-serif; max-width: 52rem; margin: 2rem auto; padding: 0 1rem }
nav a { margin-right: 1rem }
pre { background: #8881; padding: .75rem 1rem; border-radius: 6px; overflow-x: auto }
</style>
<nav>${MANUALS.map(link).join('')}</nav>
${body}</html>
`;
}

const summaries = MANUALS.map((manual) => {
  const markdown = readFileSync(join(docs, `${manual}.md`), 'utf8');
  const [, title, summary] = /^# (.*) -- (.*)/.exec(markdown);
  // Its own heading line has today's date in it, which would make every build differ.
  const heading = `.TH "${title.toUpperCase().replace(/\((\d)\)/, '" "$1')}" "2026-12-20" "swirlbuild" "swirlbuild"`;
  write(`man/${manual}`, new Marked(markedMan).parse(markdown).replace(/^\.TH .*/m, heading));
  write(`html/${manual}.html`, page(title, new Marked().parse(markdown.replace(' -- ', ': '))));
  return `<li>${link(manual)}: ${summary}</li>\n`;
});
write('html/index.html', page('swirlbuild', `<h1>swirlbuild</h1>\n<ul>\n${summaries.join('')}</ul>\n`));
