// How often "buildswirl new --build" gives a working package of something that the host's release lacks, beside ognibuild.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { ognibuild } from './rivals.js';
import { buildswirl, fetchWith, hostSources, printTable, privateApt, run, scratch } from './support.js';

const SIZE = Number(process.env.BENCH_SAMPLE_SIZE ?? 16);
const LARGEST_TARBALL = 500_000;
const SECTIONS = /^(admin|devel|editors|games|graphics|mail|misc|net|shells|sound|text|utils|video|web|x11)$/;
// These take their libraries from a registry, which the benchmark does not contact.
const NEEDS_A_REGISTRY = /\b(golang|cargo|rustc|ghc|ocaml|maven|gradle|nodejs|dart)/;
const NO_REGISTRIES = { PIP_NO_INDEX: '1', GOPROXY: 'off', CARGO_NET_OFFLINE: 'true' };

const field = (stanza, name) => new RegExp(`^${name}: (.*)`, 'm').exec(stanza)?.[1] ?? '';

async function sourceIndex(name, sources) {
  const directory = join(scratch, name);
  await privateApt(directory, sources);
  const text = await run(`/usr/lib/apt/apt-helper cat-file ${directory}/lists/*_Sources*`, { maxBuffer: 1 << 30 });
  return text.split('\n\n');
}

/** A program whose tarball is upstream's own, and small. */
function isEligible(stanza) {
  const name = field(stanza, 'Package');
  const tarballs = [...stanza.matchAll(/^ [0-9a-f]{64} (\d+) \S+\.orig\S*\.tar\.\w+$/gm)];
  return (
    tarballs.length === 1 &&
    Number(tarballs[0][1]) <= LARGEST_TARBALL &&
    !/dfsg|[+~.]ds|repack/.test(field(stanza, 'Version')) &&
    !NEEDS_A_REGISTRY.test(field(stanza, 'Build-Depends')) &&
    field(stanza, 'Binary') === name &&
    SECTIONS.test(new RegExp(`^ \\S+ deb (\\S+)`, 'm').exec(stanza)?.[1] ?? '')
  );
}

/** Drawn by the hashes of the names, so that nobody chooses, and the sample drifts only as unstable does. */
async function drawPool(release, unstable) {
  const known = new Set((await sourceIndex('release', release)).map((stanza) => field(stanza, 'Package')));
  const eligible = (await sourceIndex('unstable', unstable)).filter(isEligible);
  const names = [...new Set(eligible.map((stanza) => field(stanza, 'Package')))].filter((name) => !known.has(name));
  const hash = (name) => createHash('sha256').update(name).digest('hex');
  return names.sort((a, b) => hash(a).localeCompare(hash(b)));
}

/** The first names whose tarballs the mirror has: unstable moves fast, and a mirror's files may lag behind its index. */
async function fetchSample(directory, pool, sources) {
  const apt = await privateApt(directory, sources);
  const sample = [];
  for (const name of pool) {
    if (sample.length === SIZE) break;
    const tarballs = await fetchWith(apt, directory, [name]).catch(() => undefined);
    if (tarballs) sample.push([...tarballs].find(([, stored]) => stored.startsWith(`${name}_`)));
  }
  return new Map(sample);
}

async function withBuildswirl(url, name) {
  const tree = join(scratch, 'trees', name);
  try {
    const output = await buildswirl(tree, ['--timeout=10m', 'new', '--build', url], NO_REGISTRIES);
    const rounds = output.match(/^ {2}. round /gm).length;
    return `yes, in round ${rounds}${output.includes('nocheck') ? ', without its tests' : ''}`;
  } catch (error) {
    console.error(`${error.stdout}\n${error.stderr}`);
    return `no: ${/^error: (?:\S+ failed in \w+: )?(.{0,60})/m.exec(error.stderr)?.[1]}`;
  }
}

export default async function newSwirls() {
  const release = (await hostSources()).map((line) => line.replace('deb', 'deb-src')).slice(0, 1);
  const unstable = release.map((line) => line.replace(/\S+ main$/, 'unstable main'));
  const pool = await drawPool(release, unstable);
  const directory = join(scratch, 'tarballs');
  const tarballs = await fetchSample(directory, pool, unstable);
  const server = createServer((request, response) =>
    createReadStream(join(directory, tarballs.get(request.url.slice(1)))).pipe(response),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const withOgnibuild = await ognibuild();

  const rows = [];
  for (const [file, stored] of tarballs) {
    const results = await Promise.all([
      withBuildswirl(`http://127.0.0.1:${server.address().port}/${file}`, file),
      withOgnibuild(join(directory, stored)),
    ]);
    rows.push([file, ...results]);
    console.error(rows.at(-1).join(' | '));
  }
  server.close();
  const successes = (column) => `${rows.filter((row) => row[column].startsWith('yes')).length} of ${rows.length}`;
  printTable(`From a URL to a package, drawn from ${pool.length}`, [
    ['Tarball', '`new --build`: installs and starts', '`ogni build`: builds'],
    ...rows,
    ['', successes(1), successes(2)],
  ]);
}
