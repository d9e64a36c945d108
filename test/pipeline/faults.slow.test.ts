import { execa } from 'execa';
import fs from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { treeWithOwnCache } from '../support/private-cache.js';
import { rulesRunning } from '../support/programs.js';
import { serve } from '../support/server.js';
import {
  archive,
  buildfile,
  filesIn,
  launcher,
  privileged,
  read,
  sh,
  temporaryDirectory,
  until,
  writeFiles,
} from '../support/tree.js';
import { makeDeb } from '../support/apt.js';

// Every stand-in below hangs in this command, which nothing else on the machine runs.
const HANG = `sleep 7${process.pid}`;
const hanging = () => sh(`pgrep -fc '^${HANG}$' || :`) !== '0';
let tree;
let scratch;

beforeAll(async () => {
  scratch = temporaryDirectory();
  tree = await treeWithOwnCache({ TMPDIR: scratch });
});

const list = (path) => (fs.existsSync(path) ? fs.readdirSync(path) : []);
const standIn = (tool) => ({
  PATH: `${writeFiles(temporaryDirectory(), { [tool]: `#!/bin/sh\n${HANG}\n` })}:${process.env.PATH}`,
});
const patch = { 'patches/a.patch': '--- a\n+++ a\n@@ -1 +1 @@\n-a\n+b\n' };

/** For each phase, a way to hang in it: gives the extra environment. */
const hangIn = {
  recipe: (make) => make(HANG),
  extract: (make) => (make(), standIn('bsdtar')),
  patch: (make) => (make('', patch), standIn('patch')),
  prebuild: (make) => make(`prebuild() { setsid ${HANG} & ${HANG}; }`),
  source: (make) => (make('prebuild() { :; }'), standIn('dpkg-source')),
  async root(make) {
    await tree.succeed([
      'repo',
      'add',
      makeDeb(temporaryDirectory(), 'hangs', '1', { postinst: `#!/bin/sh\n${HANG}\n` }),
    ]);
    make('BUILD_DEPENDS=hangs');
  },
  build: (make) => make('', rulesRunning(`setsid ${HANG} & ${HANG}`)),
  publish: (make) => (make(), standIn('apt-ftparchive')),
  postbuild: (make) => make(`postbuild() { ${HANG}; }`),
};

function expectTidy() {
  expect(read('/proc/mounts')).not.toContain('/var/cache/pbuilder');
  expect([list(`${scratch}/swirlbuild-${process.getuid()}`), list(`${tree.store}/work`)]).toEqual([[], []]);
  expect(filesIn(tree.root).filter((name) => /partial|incoming/.test(name))).toEqual([]);
}

// SIGKILL runs none of our code, so it differs most. The three catchable signals share a handler and take turns.
const catchable = ['SIGINT', 'SIGTERM', 'SIGHUP'];

test.each(Object.keys(hangIn).map((phase, index) => [phase, catchable[index % 3]]))(
  'in %s, %s and SIGKILL leave nothing behind',
  async (phase, gentle) => {
    const name = `in-${phase}`;
    const make = (extra = '', files = {}) => {
      fs.rmSync(tree.path('swirls', name), { recursive: true, force: true });
      tree.sourceSwirl(name, { a: 'a\n' }, extra, files);
    };
    const env = await hangIn[phase](make);
    for (const signal of [gentle, 'SIGKILL']) {
      const running = tree.start([`swirls/${name}`], { DEBUG_RMPKG: '1', ...env });
      await until(hanging).toBe(true);
      running.kill(signal);
      const result = await running;
      expect(result.signal, result.all).toBe(signal);
      if (signal === gentle) expect(result.all).toContain(`failed in ${phase}: interrupted by ${signal}`);
      await until(hanging).toBe(false);
      if (signal === gentle) expectTidy();
    }
    expect(list(`${tree.store}/layers`)).toEqual([]);
    make();
    await tree.succeed([`swirls/${name}`], { DEBUG_RMPKG: '1' });
    expectTidy();
  },
);

test('a download that was killed is no distfile, and the next run continues it', async () => {
  const tarball = fs.readFileSync(archive({ a: 'a' }));
  const server = await serve((request, response) => {
    if (request.headers.range !== 'bytes=50-')
      return response.writeHead(200, { 'content-length': tarball.length }).write(tarball.subarray(0, 50));
    response
      .writeHead(206, { 'content-range': `bytes 50-${tarball.length - 1}/${tarball.length}` })
      .end(tarball.subarray(50));
  });
  const swirl = tree.swirl('cut', { build: buildfile('cut', `SOURCE=${server.url}/cut.tar.gz`) });
  const running = tree.start([swirl]);
  await until(() =>
    sh(['find', tree.env.SWIRLBUILD_CACHE, '-maxdepth', '4', '-name', 'data', '-size', '50c']),
  ).not.toBe('');
  running.kill('SIGKILL');
  await running;
  expect(list(tree.path('distfiles/cut-1.0'))).toEqual([]);
  await tree.prepare(swirl);
  expect(fs.readFileSync(tree.path('distfiles/cut-1.0/cut.tar.gz'))).toEqual(tarball);
  expectTidy();
});

test('--timeout ends a hung build', async () => {
  expect(await tree.fail(['--timeout', '12', tree.textSwirl('hung', '', rulesRunning(HANG))])).toContain(
    'failed in build: timed out after 12.0s',
  );
  expect(hanging()).toBe(false);
  expectTidy();
});

test('builds at once, of one swirl and of another, are safe', async () => {
  const [same, other] = [tree.textSwirl('same'), tree.textSwirl('other')];
  const outputs = await Promise.all([same, same, other].map((swirl) => tree.succeed([swirl])));
  expect(outputs.map((output) => /^Built|already built/m.exec(output)[0]).sort()).toEqual([
    'Built',
    'Built',
    'already built',
  ]);
  expect(read(tree.path('repository/Packages'))).toMatch(/Package: other\n[^]*Package: same\n/);
  expectTidy();
});

test.each([
  ['download', 'distfiles'],
  ['extract', 'TMPDIR'],
  ['build', 'logs'],
  ['publish', 'repository'],
])('a disk that fills in %s is explained, and the next run succeeds', async (phase, place) => {
  const name = `full-${phase}`;
  const swirl = tree.sourceSwirl(name, { big: crypto.getRandomValues(Buffer.alloc(65_536)) }, '', {
    'debian/install': `big usr/share/${name}\n`,
    ...rulesRunning('seq 20000'),
  });
  const directory = place === 'TMPDIR' ? scratch : tree.path(place);
  fs.mkdirSync(directory, { recursive: true });
  const script = `mount -t tmpfs -o size=40k small "$1"; "$2" "$3"; echo "status=$?"; mount -o remount,size=9m "$1"; "$2" "$3"`;
  // As root in a user namespace, an ordinary user's store goes by another name.
  if (privileged.length > 0 && !fs.existsSync(`${tree.store}/../root-0`))
    fs.symlinkSync(tree.store, `${tree.store}/../root-0`);
  const { all } = await execa(
    'env',
    [...privileged, 'unshare', '--mount', 'sh', '-c', script, 'sh', directory, launcher, swirl],
    { env: tree.env, all: true, input: '' },
  );
  expect(all).toMatch(new RegExp(`failed in ${phase}: [^]*Free some disk space[^]*status=1\\n[^]*Built ${name}`));
  expect(all).not.toContain('internal error');
});
