import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { hostSuite } from '../../src/host/distribution.js';
import { hostMirrors } from '../support/apt.js';
import { MAKE_PROJECT, PLAIN_C, rulesRunning } from '../support/programs.js';
import { servePages } from '../support/server.js';
import {
  arch,
  checkout,
  debField,
  filesIn,
  isRoot,
  launcher,
  read,
  sh,
  temporaryDirectory,
  Tree,
  unpack,
  writeFiles,
} from '../support/tree.js';

test('hello and justsomefiles build, and real apt installs them into a new root where they work', async () => {
  const tree = new Tree();
  const output = await tree.succeed([
    '--yes',
    'build',
    `${checkout}/swirls/hello`,
    `${checkout}/unmaintained-swirls/justsomefiles`,
  ]);
  expect(output).toMatch(/✓ download +[\d.]+s[^]*✓ build +[\d.]+s[^]*Install with: /);
  expect(output).toContain(`repository/hello_2.10+swirl1_${arch}.deb`);
  expect(output).not.toMatch(/\x1b|\r|dpkg-buildpackage/);
  expect(read(tree.path('logs', `hello_2.10+swirl1_${arch}.log`))).toContain('dpkg-buildpackage');
  expect(fs.existsSync(tree.deb('hello-dbgsym', '2.10+swirl1'))).toBe(true);
  expect(fs.readdirSync(tree.path('distfiles/hello-2.10'))).toEqual(['hello-2.10.tar.gz']);

  const sources = [...(await hostMirrors()), `deb [trusted=yes] copy:${tree.path('repository')} ./`];
  sh([
    'mmdebstrap',
    '--quiet',
    `--mode=${isRoot ? 'root' : 'unshare'}`,
    '--variant=essential',
    '--include=hello,justsomefiles',
    '--dpkgopt=force-unsafe-io',
    ...sh(['apt-config', 'dump'])
      .split('\n')
      .filter((line) => /^Acquire::(Check-|https?::Proxy)/.test(line))
      .map((line) => `--aptopt=${line}`),
    `--customize-hook=chroot "$1" sh -c 'hello; dpkg-query -W hello; cat /usr/share/justsomefiles/version.txt' >"$1/tried"`,
    `--customize-hook=download /tried ${tree.path('tried')}`,
    hostSuite(),
    '/dev/null',
    ...sources,
  ]);
  expect(read(tree.path('tried'))).toBe('Hello, world!\nhello\t2.10+swirl1\njustsomefiles 1.0.0\n');
  expect(
    sh(['lintian', '--fail-on', 'error', '--display-level', '>=error', tree.deb('hello', '2.10+swirl1')]),
  ).not.toMatch(/^E:/m);
  expect(sh('dpkg-query -W justsomefiles 2>&1 || :')).toContain('no packages found');
});

test('the build runs unprivileged and sees the source as shipped, the network, the repository read-only, and nothing else', async () => {
  const tree = new Tree({
    SECRET: 'leaked',
    CFLAGS: '-leaked',
    DEB_BUILD_OPTIONS: 'terse',
    MAKE_JOBS: '5',
    HOME: writeFiles(temporaryDirectory(), { '.pbuilderrc': 'exit 3' }),
  });
  const server = await servePages({ '/': 'reached' });
  const shipped = ['lib.so', 'lib.a', 'x.o', '.gitignore', '.git/HEAD', 'Cargo.toml.orig', 'notes~', 'x.bak'];
  const probe = `ls ${shipped.join(' ')}
    test "$(id -u)" != 0
    test -f /srv/swirlbuild/Packages -o -d /srv/swirlbuild
    grep ' /srv/swirlbuild ' /proc/mounts | grep ' ro,'
    test ! -e ${tree.root} -a ! -e ${checkout} -a -z "$(ls /home)"
    if env | grep -e leaked -e ${tree.root} -e '^ARCH=' -e '^ROOT='; then exit 1; fi
    if (: </dev/tty) 2>/dev/null; then exit 1; fi
    echo ok >/dev/stderr; touch /dev/shm/x "$HOME/x"; ls /sys/kernel >/dev/null; script -qec true /dev/null
    bash -c 'exec 3<>/dev/tcp/127.0.0.1/${new URL(server.url).port}'
    echo "options: $DEB_BUILD_OPTIONS"
    test "$CARGO_BUILD_JOBS $GOMAXPROCS" = "3 3"
    ln -s ${tree.root}/mine ../link
    sleep 1000 &`;
  writeFiles(tree.root, {
    mine: '',
    'infrastructure/pbuilder/hooks/A10mine': '#!/bin/sh\necho "my hook ran as $(id -un)"\n',
  });
  const swirl = tree.sourceSwirl(
    'probed',
    Object.fromEntries(shipped.map((name) => [name, 'x'])),
    'MAKE_JOBS=3',
    rulesRunning(probe),
  );
  const output = await tree.succeed(['--verbose', swirl]);
  expect(output).toContain('my hook ran as root');
  expect(/^options: (.*)/m.exec(output)[1].split(' ').sort()).toEqual(['parallel=3', 'terse']);
  expect(output).toContain('holds nothing but its docs');

  tree.sourceSwirl(
    'probed',
    { a: '' },
    'REVISION=2 NETWORK=no',
    rulesRunning(`bash -c 'exec 3<>/dev/tcp/127.0.0.1/${new URL(server.url).port}'`),
  );
  expect(await tree.fail([swirl])).toContain('Connection refused');
});

test('publishing: epoch, description, postbuild, rebuilds, old versions and a changed swirl', async () => {
  const tree = new Tree();
  const description = `it's "odd" \\n 100% $x \${misc:Depends} 日本\nmore`;
  const extra = `EPOCH=2 PKGARCH=all DESCRIPTION='${description.replaceAll("'", `'\\''`)}'\npostbuild() { echo "in \${PWD##*/}:" *.deb; }`;
  const swirl = tree.textSwirl('kept', extra);
  expect(await tree.succeed([swirl])).toContain('in repository: kept_1.0+swirl1_all.deb');
  const deb = tree.deb('kept', '1.0+swirl1', 'all');
  expect([debField(deb, 'Version'), debField(deb, 'Description')]).toEqual([
    '2:1.0+swirl1',
    description.replace('\n', '\n '),
  ]);
  expect(filesIn(unpack(deb))).toEqual([
    'usr/share/doc/kept/changelog.gz',
    'usr/share/doc/kept/copyright',
    'usr/share/kept/note.txt',
  ]);
  expect(await tree.succeed([swirl])).toMatch(/^kept 2:1.0\+swirl1 is already built:/);

  tree.textSwirl('kept', `${extra}\nRUN_DEPENDS=less`);
  expect(await tree.succeed([swirl])).toMatch(/already built, but the swirl has changed since. Raise REVISION/);
  tree.textSwirl('kept', `${extra}\nRUN_DEPENDS=less DEBUG_RMPKG=1`);
  await tree.succeed([swirl]);
  expect(debField(deb, 'Depends')).toBe('less');

  tree.textSwirl('kept', 'VERSION=3');
  expect(await tree.succeed([swirl])).toMatch(/lower than 2:1.0\+swirl1.*EPOCH/);
  expect((await tree.json(['repo', 'list'])).packages.map(({ version }) => version)).toEqual([
    '2:1.0+swirl1',
    '3+swirl1',
  ]);
});

test('SWIRL_DEPENDS are built first and in order; DEBUG_RMPKG spares them; a failure skips dependents', async () => {
  const tree = new Tree();
  tree.textSwirl('second');
  tree.textSwirl('first');
  const swirl = tree.textSwirl(
    'user',
    'SWIRL_DEPENDS="swirls/second\n  swirls/first" BUILD_DEPENDS=first',
    rulesRunning('cat /usr/share/first/note.txt; test ! -e /usr/share/second'),
  );
  const built = (output) => [...output.matchAll(/^Built (\S+)/gm)].map((match) => match[1]);
  expect(built(await tree.succeed([swirl]))).toEqual(['second', 'first', 'user']);
  expect(built(await tree.succeed([swirl], { DEBUG_RMPKG: '1' }))).toEqual(['user']);
  tree.textSwirl('first', 'REVISION=2\nprebuild() { return 3; }');
  expect(await tree.fail([swirl], { DEBUG_RMPKG: '1' })).toContain('swirls/user was not built, because first failed');
});

test('a control file with several packages publishes them all', async () => {
  const tree = new Tree();
  const control =
    'Source: multi\n\nPackage: multi-bin\nArchitecture: any\nDescription: x\n\nPackage: multi-data\nArchitecture: all\nDescription: data\n y\n';
  const swirl = tree.sourceSwirl('multi', { ...MAKE_PROJECT, data: '' }, '', {
    'debian/control': control,
    'debian/multi-bin.install': 'usr/bin\n',
    'debian/multi-data.install': 'data usr/share/multi\n',
  });
  await tree.succeed([swirl]);
  expect((await tree.json(['repo', 'list'])).packages.map(({ name }) => name)).toEqual([
    'multi-bin',
    'multi-bin-dbgsym',
    'multi-data',
  ]);
  expect(await tree.succeed([swirl])).toContain('already built');
});

test('the same bytes, whatever the ccache, clock, umask, locale, time zone or path', async () => {
  const tree = new Tree();
  const swirl = tree.sourceSwirl('same', {
    ...MAKE_PROJECT,
    'demo.c': `const char *when = __DATE__ __TIME__ __FILE__;\n${PLAIN_C}`,
    Makefile: `demo: demo.o\n${MAKE_PROJECT.Makefile.replace('demo: demo.c\n', '')}`,
  });
  const packages = (root) => sh('sha256sum *.deb', { cwd: `${root}/repository` });
  await tree.succeed([swirl], { SWIRLBUILD_CCACHE: '0' });
  for (const name of ['cold cache, café', 'warm']) {
    const other = new Tree(
      {
        TZ: 'Asia/Tokyo',
        LC_ALL: 'C',
        LANG: 'fr_FR.ISO-8859-1',
        TMPDIR: temporaryDirectory(name),
        SWIRLBUILD_RESUME: '0',
      },
      name,
    );
    writeFiles(other.root, { 'infrastructure/pbuilder/hooks/B10stats': '#!/bin/sh\nccache --print-stats\n' });
    const output = sh(['sh', '-c', 'umask 077; exec "$@"', 'sh', launcher, '--verbose', tree.path(swirl)], {
      env: other.env,
    });
    expect(packages(other.root)).toBe(packages(tree.root));
    expect(fs.statSync(other.path('repository/Release')).mode & 0o777).toBe(0o644);
    if (name === 'warm') expect(output).toMatch(/^(direct|preprocessed)_cache_hit\t[1-9]/m);
  }
});

describe('a failure names the swirl, the phase, the lines that matter, a remedy and the log:', () => {
  test.each([
    [
      'an unsatisfiable dependency',
      MAKE_PROJECT,
      'BUILD_DEPENDS="no-such-thing (>= 2)"',
      /failed in root: cannot satisfy the build dependency no-such-thing \(>= 2\)/,
    ],
    [
      'a header',
      { ...MAKE_PROJECT, 'demo.c': '#include <zlib.h>' },
      '',
      /failed in build[^]*\| demo.c:1:10: fatal error: zlib.h[^]*Add zlib1g-dev to BUILD_DEPENDS/,
    ],
    ['a command', { Makefile: 'all:\n\tbison x.y\n' }, '', /Add bison to BUILD_DEPENDS/],
    [
      'a pkg-config module',
      { Makefile: 'all:\n\tpkg-config --cflags libpng\n' },
      '',
      /Add libpng-dev to BUILD_DEPENDS/,
    ],
    ["upstream's tests", { Makefile: 'all:\ncheck:\n\tfalse\n' }, '', /OPTIONS=nocheck/],
  ])('%s', async (_, upstream, extra, message) => {
    const tree = new Tree();
    const output = await tree.fail([tree.sourceSwirl('broken', upstream, extra)]);
    expect(output).toMatch(message);
    expect(output).toMatch(/error: swirls\/broken failed in [^]*Log: logs\/broken_1.0\+swirl1_\w+.log/);
    expect(fs.existsSync(tree.deb('broken'))).toBe(false);
  });
});
