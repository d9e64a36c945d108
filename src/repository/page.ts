import { join } from 'node:path';
import { mayReplace, writeAtomically } from '../files/files.js';
import { sha256 } from '../files/hash.js';
import { htmlPage, isOurPage, Markup, markup, pathToLink } from '../text/markup.js';
import { plural } from '../text/text.js';
import { formatSize } from '../text/units.js';
import { field, parentName, type Package } from './packages.js';
import { PUBLIC_KEY } from './signing.js';

// A static page cannot know its own address until a browser shows it.
const fillInAddress = new Markup(`<script>
const address = (location.protocol + '//' + location.host + location.pathname.replace(/[^/]*$/, '')).replaceAll("'", '%27');
for (const element of document.querySelectorAll('.address')) element.textContent = address;
</script>`);

const TITLE = 'swirlbuild repository';

const address = markup`<span class="address">URL-OF-THIS-DIRECTORY/</span>`;

/** Writes the repository's index.html, unless the user has a page of their own there. Gives whether it did. */
export function writePage(repository: string, packages: readonly Package[], fingerprint: string | undefined): boolean {
  const path = join(repository, 'index.html');
  // A page ends in its own digest, so that an edit shows. The first release's pages have none.
  const seal = (page: string): string => `${page}<!-- ${sha256(page).slice(0, 16)} -->\n`;
  const isOurs = mayReplace(
    path,
    (text) =>
      isOurPage(text, TITLE) && (text.endsWith('</html>\n') || text === seal(text.replace(/<!-- \w+ -->\n$/, ''))),
  );
  if (isOurs) writeAtomically(path, seal(renderPage(packages, fingerprint)));
  return isOurs;
}

/** `packages` come sorted by name, newest first. */
function renderPage(packages: readonly Package[], fingerprint: string | undefined): string {
  const groups = new Map<string, Package[]>();
  for (const item of packages) {
    const name = field(item, 'Package');
    if (name === parentName(item)) groups.set(name, [...(groups.get(name) ?? []), item]);
  }
  return htmlPage(
    TITLE,
    markup`<h1>swirlbuild repository</h1>
<h2>Use it</h2>
${instructions(fingerprint)}
<h2>${plural(groups.size, 'package')}</h2>
<table>
<tr><th>Package</th><th>Versions</th><th>Description</th></tr>
${[...groups].map(([name, versions]) => row(name, versions))}</table>
${fillInAddress}`,
    'td:nth-child(2) { white-space: nowrap } details p { white-space: pre-line; margin: .4rem 0 }',
  );
}

function instructions(fingerprint: string | undefined): Markup {
  const keyring = `/etc/apt/keyrings/${PUBLIC_KEY}`;
  // 'apt modernize-sources' may have turned an earlier paste into the other form, which would then contradict this one.
  const addSource = (option: string): Markup =>
    markup`sudo rm -f /etc/apt/sources.list.d/swirlbuild.sources\necho 'deb [${option}] ${address} ./' |\n  sudo tee /etc/apt/sources.list.d/swirlbuild.list\nsudo apt update`;
  return fingerprint
    ? markup`<p>Signed with <a href="${PUBLIC_KEY}">key</a> <code>${fingerprint}</code>. On a Debian machine, paste:</p>
<pre>sudo curl --create-dirs -fsSLo ${keyring} '${address}${PUBLIC_KEY}'\n${addSource(`signed-by=${keyring}`)}</pre>`
    : markup`<p>It is not signed, so use it only over a network that you trust. On a Debian machine, paste:</p>
<pre>${addSource('trusted=yes')}</pre>`;
}

function row(name: string, versions: readonly Package[]): Markup {
  const newest = versions[0] as Package;
  const homepage = field(newest, 'Homepage');
  const body = /\nDescription: .*((?:\n .*)+)/
    .exec(newest.stanza)?.[1]
    ?.replace(/\n (\.$)?/gm, '\n')
    .trim();
  const synopsis = field(newest, 'Description');
  const links = versions.map(
    (item) =>
      markup`<div><a href="./${pathToLink(item.file)}">${field(item, 'Version')}</a> <small>${field(item, 'Architecture')}, ${formatSize(Number(field(item, 'Size')))}</small></div>`,
  );
  return markup`<tr><td>${/^https?:\/\//.test(homepage) ? markup`<a href="${homepage}">${name}</a>` : name}</td><td>${links}</td><td>${
    body ? markup`<details><summary>${synopsis}</summary><p>${body}</p></details>` : synopsis
  }</td></tr>\n`;
}
