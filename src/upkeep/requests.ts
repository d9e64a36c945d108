import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { splitAtVersion } from '../author/new/buildfile.js';
import { isUrl, movingTarget } from '../author/new/pinning.js';
import type { Update } from '../author/updates.js';
import type { Node } from '../bulk/graph.js';
import { compareVersions, debianVersion } from '../debian/version.js';
import { isFile } from '../files/files.js';
import { findSwirl, locateSwirl, type Swirl } from '../recipe/swirl.js';
import { field, type Package } from '../repository/packages.js';
import { forgeLink } from '../source/forges.js';
import { withoutCredentials } from '../text/credentials.js';
import { SwirlError } from '../text/errors.js';
import { quoteWord } from '../text/shell-words.js';
import { nearestWord } from '../text/spelling.js';
import { escapeRegExp } from '../text/text.js';
import type { Stock } from './stock.js';

/** What one word of a command line asks for. */
export interface Request {
  node?: Node | undefined;
  /** One of the swirl's packages, in place of its main one. */
  name?: string | undefined;
  /** A package of the repository, whatever the swirl is at. */
  exact?: Package | undefined;
  url?: string | undefined;
  /** The URL is of another release than the swirl's. */
  update?: Update | undefined;
}

/** The swirls that these words may be paths of. A bare word is one only if nothing has that name. */
export function swirlsNamed(tree: string, words: readonly string[]): Swirl[] {
  return words.flatMap((word) => (isPath(word) && findSwirl(tree, word, ['.', tree])) || []);
}

const isPath = (word: string): boolean => word.includes('/') || /^\.\.?$/.test(word);

/** A package, a swirl's directory or the last part of that. */
export function requestByName(stock: Stock, word: string): Request {
  const { tree } = stock.workspace;
  if (isPath(word)) return { node: stock.nodeOf(locateSwirl(tree, word)) };
  const maker = stock.makerOf(word);
  if (maker) return { node: maker, name: word };
  const node = stock.nodes.find(({ swirl }) => basename(swirl.directory) === word);
  if (node) return { node };
  const [exact] = stock.versionsOf(word);
  const installed = stock.host.installed.get(word);
  if (exact || (installed && stock.isOurs(installed))) return { name: word, exact };

  const guess = nearestWord(
    word,
    stock.nodes.map(({ name }) => name),
  );
  throw new SwirlError(`there is no swirl or package ${word} in ${tree}`, {
    hint: findSwirl(tree, word, ['.', tree])
      ? `For the directory, write ./${word}`
      : installed
        ? 'The installed package of that name is not from this tree: apt looks after it.'
        : guess
          ? `Did you mean ${guess}?`
          : `'buildswirl search ${quoteWord(word)}' looks through the descriptions, and 'buildswirl install URL' makes a swirl.`,
  });
}

/** Also NAME=VERSION, a URL or a file. */
export function requestToInstall(stock: Stock, word: string): Request {
  if (isUrl(word)) return requestBySource(stock, word, word);
  const isDownload = isFile(word) && basename(word) !== 'build' && (isPath(word) || !stock.makerOf(word));
  if (isDownload) return requestBySource(stock, word, pathToFileURL(word).href);
  const [, name, version] = /^([^/=]+)=(.*)$/.exec(word) ?? [];
  if (name === undefined || version === undefined) return requestByName(stock, word);

  const request = requestByName(stock, name);
  const builds = stock.versionsOf(request.name ?? request.node?.name ?? name);
  const versions = builds.map((item) => field(item, 'Version'));
  const exact = buildAt(builds, version);
  if (exact) return { exact };
  throw new SwirlError(`the repository has no ${name} ${version}`, {
    hint:
      versions.length > 0
        ? `It has ${versions.join(', ')}.`
        : `Nothing of it is built yet: buildswirl install ${quoteWord(name)}`,
  });
}

/** Upstream's version alone stands for the newest build of it. */
function buildAt(builds: readonly Package[], version: string): Package | undefined {
  return [/^/, /^\d+:/, /^\d+:|\+swirl.*/g].flatMap(
    (rest) => builds.find((item) => field(item, 'Version').replace(rest, '') === version) ?? [],
  )[0];
}

const plain = (address: string): string => withoutCredentials(address).replace(/^git\+|(\.git)?\/?(?=#|$)/g, '');

function requestBySource(stock: Stock, word: string, url: string): Request {
  const same = swirlWithSource(stock, url);
  if (same) return { url: word, node: same };
  for (const node of stock.nodes) {
    const { SOURCE, VERSION, WATCH_BRANCH } = node.recipe ?? {};
    if (!SOURCE || !VERSION || WATCH_BRANCH || stock.makerOf(node.name) !== node) continue;
    const [start, ...rest] = splitAtVersion(plain(SOURCE.url), VERSION.typed).map(escapeRegExp);
    const pattern = new RegExp(
      `^${start}(${/^\D*/.exec(VERSION.typed)?.[0].replace(/\W/g, '.')}\\d[\\w.+~-]*?)${rest.join('\\1')}$`,
    );
    const version = rest.length > 0 && pattern.exec(plain(url))?.[1];
    if (!version || !isVersionOnly(version)) continue;
    const exact = buildAt(stock.versionsOf(node.name), debianVersion(version));
    const isDue = compareVersions(debianVersion(version), VERSION.valid) > 0;
    return exact && !isDue ? { exact } : { node, update: { version, isDue } };
  }
  return { url: word };
}

// Not 1.0-linux-amd64, which is another download of the project.
const isVersionOnly = (text: string): boolean =>
  /^\D*\d+([._-]\d+)*([._~-]?([a-z]|alpha|beta|pre|rc|pl|post)\.?\d*)?$/i.test(text);

function swirlWithSource(stock: Stock, url: string): Node | undefined {
  const { repository = url, branch } = movingTarget(url) ?? {};
  const matches = stock.nodes.filter(({ recipe }) => {
    if (!recipe?.SOURCE) return false;
    const { SOURCE, HOMEPAGE, WATCH_URL, WATCH_BRANCH } = recipe;
    // The project's own address asks for no version in particular.
    const project = [HOMEPAGE, WATCH_URL, forgeLink(SOURCE.url)?.repository ?? ''].map(plain);
    return (
      plain(SOURCE.url) === plain(url) || (project.includes(plain(repository)) && (!branch || branch === WATCH_BRANCH))
    );
  });
  return matches.find((node) => stock.makerOf(node.name) === node) ?? matches[0];
}
