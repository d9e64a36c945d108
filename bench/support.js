import { execa } from 'execa';
import { mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

export const checkout = join(import.meta.dirname, '..');
export const launcher = join(checkout, 'buildswirl');
/** Roots are kept between runs; everything in `scratch` is not. */
export const home = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'swirlbuild-bench');
export const scratch = join(home, 'scratch');
const RUNS = Number(process.env.BENCH_RUNS ?? 3);

// Extra certificates would slow "node -e 0" down too, and flatter every ratio to it.
delete process.env.NODE_EXTRA_CA_CERTS;
Object.assign(process.env, {
  SWIRLBUILD_CACHE: join(home, 'cache'),
  SWIRLBUILD_PREFER_MIRRORS: '1',
  SWIRLBUILD_YES: '1',
});

export async function run(command, options = {}) {
  const [program, ...args] = typeof command === 'string' ? ['sh', '-ec', command] : command;
  return (await execa(program, args, { stdin: 'ignore', ...options })).stdout;
}

export async function seconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** The median time of each contender. They take turns, so that a slow minute does not fall on one alone. */
export async function race(contenders, { runs = RUNS, before = () => {} } = {}) {
  const times = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < runs; round++) {
    for (const [name, work] of Object.entries(contenders)) {
      await before(name, round);
      times[name].push(await seconds(() => work(round)));
    }
  }
  return Object.fromEntries(Object.entries(times).map(([name, values]) => [name, median(values)]));
}

export function printTable(title, rows) {
  const cell = (value) => (typeof value === 'number' ? value.toFixed(2) : value);
  const lines = [rows[0], rows[0].map(() => '---'), ...rows.slice(1)].map((row) => `| ${row.map(cell).join(' | ')} |`);
  console.log(`\n### ${title}\n\n${lines.join('\n')}`);
}

export function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

export function writeSwirl(tree, name, rest) {
  write(
    join(tree, 'swirls', name, 'build'),
    `PKGNAME=${name}\nVERSION=1\nREVISION=1\nDESCRIPTION="for the benchmark"\nHOMEPAGE=""\nLICENSE=/dev/null\n${rest}\n`,
  );
  return join(tree, 'swirls', name);
}

export function writeTextSwirl(tree, name, rest = '') {
  write(join(tree, 'swirls', name, 'debian/install'), `note usr/share/${name}\n`);
  return writeSwirl(tree, name, `download() { mkdir "$srcdir"; echo text >"$srcdir/note"; }\n${rest}`);
}

export const buildswirl = (tree, args, env = {}) => run([launcher, '--root', tree, ...args], { env });

/** The peak resident memory of buildswirl's own process, in MB, and its output. */
export async function withPeakMemory(tree, args, env = {}) {
  const output = await buildswirl(tree, args, {
    ...env,
    NODE_OPTIONS: `--require "${join(import.meta.dirname, 'peak-memory.cjs')}"`,
  });
  return { output, megabytes: Number(/^peak (\d+)/m.exec(output)[1]) / 1000 };
}

/** The host's own Debian sources, as one-line entries. */
export async function hostSources() {
  const format = '$(ORIGIN) deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $(REPO_URI) $(RELEASE) main';
  const targets = (await run(['apt-get', 'indextargets', '--format', format, 'Created-By: Packages'])).split('\n');
  return [
    ...new Set(targets.filter((line) => line.startsWith('Debian deb')).map((line) => line.slice('Debian '.length))),
  ];
}
