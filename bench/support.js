import { execa } from 'execa';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

export const checkout = join(import.meta.dirname, '..');
export const launcher = join(checkout, 'buildswirl');
/** Roots are kept between runs; everything in `scratch` is not. */
export const home = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'swirlbuild-bench');
export const scratch = join(home, 'scratch');
export const RUNS = Number(process.env.BENCH_RUNS ?? 3);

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

/** The source package that we make, which every contender then builds. */
export async function sourcePackage(tree, name, swirl) {
  const directory = join(scratch, `source-${name}`);
  const env = { DEBUG_SOURCE: '1', SHELL: '/bin/sh', COPY: directory };
  const input = 'mkdir "$COPY"; cp *.dsc *.tar.gz "$COPY"';
  await run([launcher, '--root', tree, swirl], { env, stdin: 'pipe', input, reject: false });
  return join(
    directory,
    readdirSync(directory).find((file) => file.endsWith('.dsc')),
  );
}

export const geometricMean = (values) => values.reduce((product, value) => product * value, 1) ** (1 / values.length);

/** The seconds that a build's output gives for a phase. */
export function phaseSeconds(output, phase) {
  const [, minutes = 0, rest = 0] = new RegExp(`✓ ${phase} +(?:(\\d+)m)?([\\d.]+)s`).exec(output) ?? [];
  return 60 * minutes + Number(rest);
}

/** The words that run an updated apt-get which knows only these sources. */
export async function privateApt(directory, sources) {
  mkdirSync(join(directory, 'lists/partial'), { recursive: true });
  write(join(directory, 'sources.list'), `${sources.join('\n')}\n`);
  const options = [
    `Dir::Etc::SourceList=${directory}/sources.list`,
    'Dir::Etc::SourceParts=-',
    `Dir::State::Lists=${directory}/lists`,
    `Dir::Cache=${directory}`,
  ];
  const apt = ['apt-get', ...options.flatMap((option) => ['-o', option])];
  await run([...apt, 'update']);
  return apt;
}

/** Downloads the upstream tarballs of Debian source packages. Gives each file by the name that upstream would give it. */
export async function fetchTarballs(directory, names) {
  const sources = (await hostSources()).map((line) => line.replace('deb', 'deb-src'));
  return fetchWith(await privateApt(directory, sources), directory, names);
}

export async function fetchWith(apt, directory, names) {
  await run([...apt, 'source', '--only-source', '--download-only', '--tar-only', ...names], { cwd: directory });
  return new Map(
    readdirSync(directory)
      .filter((name) => /\.orig\.tar\.\w+$/.test(name))
      .map((name) => [name.replace('_', '-').replace('.orig', ''), name]),
  );
}
