import fs from 'node:fs';
import { dirname } from 'node:path';
import { sh } from './tree.js';

/** A Makefile whose install step is these lines, in which @ stands for the staging directory. */
export const installing = (lines, head = 'all:\n') =>
  `${head}install:\n${lines.map((line) => `\t${line.replaceAll('@/', '$(DESTDIR)/')}\n`).join('')}`;

/** The names of the checks that printed a line of this kind, each once. */
export const checksIn = (output, kind) =>
  [...new Set([...output.matchAll(new RegExp(`^${kind}: \\[([\\w-]+)\\]`, 'gm'))].map(([, name]) => name))].sort();

/** Does as a user would: adds each line that the warnings spell out, and raises REVISION. */
export function followAdvice(tree, swirl, output) {
  for (const [, file, line] of output.matchAll(/^warning: .* Add to (\S+): (.*)$/gm)) {
    fs.mkdirSync(dirname(tree.path(file)), { recursive: true });
    fs.appendFileSync(tree.path(file), `${line}\n`);
  }
  fs.appendFileSync(tree.path(swirl, 'build'), 'REVISION=2\n');
}

/** What dpkg lists for each path: its mode, and a link's target. */
export function listing(deb) {
  const entries = sh(['dpkg-deb', '--contents', deb]).matchAll(/^(\S+) +\S+ +\d+ \S+ \S+ \.(\/.*?)(?: -> (.*))?$/gm);
  return Object.fromEntries([...entries].map(([, mode, path, target]) => [path, target ? `-> ${target}` : mode]));
}

export const controlFile = (deb, name) => sh(['dpkg-deb', '--info', deb, name], { reject: false });
