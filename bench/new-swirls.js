// How often "buildswirl new" gives a package that holds the program, with no edit.
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buildswirl, fetchTarballs, printTable, run, scratch } from './support.js';

// Debian source packages whose tarballs hold upstream's source unchanged. Each program has its package's name.
const SAMPLE = (
  process.env.BENCH_SAMPLE ??
  'jo htop pv lzop cmatrix clzip ed tree figlet dos2unix scdoc sl jshon cmark fatcat ydotool pamixer playerctl yamllint pdd'
).split(' ');

async function attempt(tree, url, name) {
  const written = await buildswirl(tree, ['new', url, join(tree, 'myswirls', name)]);
  const { buildDepends } = JSON.parse(await buildswirl(tree, ['info', '--json', `myswirls/${name}`]));
  const facts = [/^Wrote .* \((.*)\):/m.exec(written)?.[1] ?? '', buildDepends.join(', ')];
  try {
    await buildswirl(tree, ['fix', `myswirls/${name}`]);
  } catch (error) {
    console.error(error.stderr);
    return [...facts, 'no: the build fails'];
  }
  const [deb] = JSON.parse(await buildswirl(tree, ['info', '--json', `myswirls/${name}`])).packages;
  return [
    ...facts,
    new RegExp(`\\./usr/(bin|games)/${name}( |$)`, 'm').test(await run(['dpkg-deb', '--contents', deb]))
      ? 'yes'
      : 'no: not in the package',
  ];
}

export default async function newSwirls() {
  const directory = join(scratch, 'tarballs');
  const tarballs = await fetchTarballs(directory, SAMPLE);
  const server = createServer((request, response) =>
    createReadStream(join(directory, tarballs.get(request.url.slice(1)))).pipe(response),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const rows = [];
  for (const name of SAMPLE) {
    const file = [...tarballs].find(([, stored]) => stored.startsWith(`${name}_`))[0];
    rows.push([
      file,
      ...(await attempt(join(scratch, 'new'), `http://127.0.0.1:${server.address().port}/${file}`, name)),
    ]);
    console.error(rows.at(-1).join(' | '));
  }
  server.close();
  const successes = rows.filter((row) => row.at(-1) === 'yes').length;
  printTable(`new: ${successes} of ${rows.length}`, [
    ['Tarball', 'Build system', 'Inferred BUILD_DEPENDS', 'Holds the program'],
    ...rows,
  ]);
}
