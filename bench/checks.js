// What the checks of the staged files cost, for one file and for many.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildswirl, checkout, printTable, race, scratch, write, writeSwirl, writeTextSwirl } from './support.js';

const tree = join(scratch, 'tree');
const names = [...readFileSync(join(checkout, 'src/recipe/check-names.ts'), 'utf8').matchAll(/^ {2}'([\w-]+)',$/gm)];
const ALL_OFF = `SKIP_CHECKS="${names.map(([, name]) => name).join(' ')}"`;

/** A hundred files to a directory: a tenth are scripts, a tenth links, and the rest text. */
function manyFiles(name, count, rest) {
  write(join(tree, 'swirls', name, 'debian/install'), `data usr/share/${name}\n`);
  write(
    join(tree, 'fill.pl'),
    `for (1 .. shift) {
      mkdir my $directory = int($_ / 100);
      if ($_ % 10 == 1) { symlink $_ + 1, "$directory/$_"; next }
      open my $file, '>', "$directory/$_";
      print $file $_ % 10 ? "text $_\\n" x 50 : "#!/bin/sh\\n";
      chmod 0755, $file unless $_ % 10;
    }`,
  );
  const hook = `download() { mkdir -p "$srcdir/data" && env -C "$srcdir/data" perl "$buildswirl_is_at/fill.pl" ${count}; }`;
  return writeSwirl(tree, name, `${hook}\n${rest}`);
}

export default async function checks() {
  const rows = [];
  for (const [count, runs] of [
    [1, 15],
    [10_000, 3],
    [100_000, 1],
  ]) {
    const swirl = (name, rest) => (count === 1 ? writeTextSwirl(tree, name, rest) : manyFiles(name, count, rest));
    const rebuild = (path) => () => buildswirl(tree, [path], { DEBUG_RMPKG: '1', SWIRLBUILD_RESUME: '0' });
    const contenders = { on: rebuild(swirl('on', '')), off: rebuild(swirl('off', ALL_OFF)) };
    if (count === 1) await contenders.on();
    const { on, off } = await race(contenders, { runs });
    rows.push([count.toLocaleString('en'), off, on, on - off, `${((100 * (on - off)) / off).toFixed(1)}%`]);
  }
  printTable('Checks, in seconds', [['files', 'all checks off', 'on', 'added', ''], ...rows]);
}
