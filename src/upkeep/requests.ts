import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isUrl, movingTarget } from '../author/new/pinning.js';
import type { Node } from '../bulk/graph.js';
import { isFile } from '../files/files.js';
import { findSwirl, locateSwirl, type Swirl } from '../recipe/swirl.js';
import { field, type Package } from '../repository/packages.js';
import { forgeLink } from '../source/forges.js';
import { withoutCredentials } from '../text/credentials.js';
import { SwirlError } from '../text/errors.js';
import { quoteWord } from '../text/shell-words.js';
import { nearestWord } from '../text/spelling.js';
import type { Stock } from './stock.js';

/** What one word of a command line asks for. */
export interface Request {
  node?: Node | undefined;
  /** One of the swirl's packages, in place of its main one. */
  name?: string | undefined;
  /** A package of the repository, whatever the swirl is at. */
  exact?: Package | undefined;
  url?: string | undefined;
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
  if (isUrl(word)) return { url: word, node: swirlWithSource(stock, word) };
  const isDownload = isFile(word) && basename(word) !== 'build' && (isPath(word) || !stock.makerOf(word));
  if (isDownload) return { url: word, node: swirlWithSource(stock, pathToFileURL(word).href) };
  const [, name, version] = /^([^/=]+)=(.*)$/.exec(word) ?? [];
  if (name === undefined || version === undefined) return requestByName(stock, word);

  const request = requestByName(stock, name);
  const builds = stock.versionsOf(request.name ?? request.node?.name ?? name);
  const versions = builds.map((item) => field(item, 'Version'));
  // Upstream's version alone stands for the newest build of it.
  const spellings = [
    (text: string) => text,
    (text: string) => text.replace(/^\d+:/, ''),
    (text: string) => text.replace(/^\d+:|\+swirl.*/g, ''),
  ];
  const exact = spellings.flatMap((spell) => builds.find((item) => spell(field(item, 'Version')) === version) ?? [])[0];
  if (exact) return { exact };
  throw new SwirlError(`the repository has no ${name} ${version}`, {
    hint:
      versions.length > 0
        ? `It has ${versions.join(', ')}.`
        : `Nothing of it is built yet: buildswirl install ${quoteWord(name)}`,
  });
}

function swirlWithSource(stock: Stock, url: string): Node | undefined {
  const plain = (address: string): string => withoutCredentials(address).replace(/^git\+|(\.git)?\/?(?=#|$)/g, '');
  const { repository = url, branch } = movingTarget(url) ?? {};
  const matches = stock.nodes.filter(({ recipe }) => {
    if (!recipe?.SOURCE) return false;
    const { SOURCE, HOMEPAGE, WATCH_BRANCH } = recipe;
    // The project's own address asks for no version in particular.
    const project = [HOMEPAGE, forgeLink(SOURCE.url)?.repository ?? ''].map(plain);
    return (
      plain(SOURCE.url) === plain(url) || (project.includes(plain(repository)) && (!branch || branch === WATCH_BRANCH))
    );
  });
  return matches.find((node) => stock.makerOf(node.name) === node) ?? matches[0];
}
