import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { filesIn, read, sh, temporaryDirectory, Tree, writeFiles } from '../support/tree.js';

const tree = new Tree();
const mode = (...path) => fs.statSync(path.join('/')).mode & 0o777;

test("the overlay is laid recursively, with tokens, names and modes, and upstream's debian is moved aside", async () => {
  const binary = Buffer.from('#PACKAGE#\0\xff', 'latin1');
  const swirl = tree.sourceSwirl('over', { 'debian/control': 'theirs' }, '', {
    'debian/package.postinst':
      '#!/bin/sh\r\necho #PACKAGE# #UCPACKAGE# #VERSION# #USERNAME# #EMAIL# #YEAR# #DATE# / #SHORTDATE#\n#DEBHELPER#\n',
    'debian/deep/er/icon.bin': binary,
    'debian/rules': '# not executable\n%:\n\tdh $@#DH_ADDON#\n',
    'files/never': 'copied',
  });
  const { source } = await tree.prepare(swirl);
  expect(read(source, 'debian/over.postinst')).toBe(
    '#!/bin/sh\necho over Over 1.0+swirl1 Test Packager packager@example.org 2020 Mon, 03 Feb 2020 04:05:08 +0000 / February  3 2020\n#DEBHELPER#\n',
  );
  expect(fs.readFileSync(`${source}/debian/deep/er/icon.bin`)).toEqual(binary);
  expect(['over.postinst', 'rules', 'deep/er/icon.bin'].map((name) => mode(source, 'debian', name))).toEqual([
    0o755, 0o755, 0o644,
  ]);
  expect(read(source, 'debian.upstream/control')).toBe('theirs');
  expect(filesIn(source).filter((name) => name.includes('never'))).toEqual([]);
});

test("a swirl's control is kept, and the variables are merged into it", async () => {
  const own =
    'Source: #PACKAGE#\nSection: games\nBuild-Depends: debhelper-compat (= 12), bison\n\nPackage: mine-data\nArchitecture: all\nDescription: data\n\nPackage: mine\nArchitecture: any\nPre-Depends: dpkg\nDepends: mine-data\nDescription: old\n own long text\n';
  const { control } = await tree.prepare(
    tree.textSwirl('mine', 'BUILD_DEPENDS=flex RUN_DEPENDS=less', { 'debian/control': own }),
  );
  const [source, data, main] = control.replace(/\n /g, ' ').split('\n\n');
  expect(source).toMatch(
    /Source: mine\nSection: games\nBuild-Depends: debhelper-compat \(= 12\), bison, flex,\n[^]*Maintainer: Test/,
  );
  expect(data).toBe('Package: mine-data\nArchitecture: all\nDescription: data');
  expect(main).toBe(
    'Package: mine\nArchitecture: any\nPre-Depends: dpkg\nDepends: mine-data, less,\nDescription: a test package own long text\n',
  );
});

test.each([
  ['cmake', { 'CMakeLists.txt': '' }],
  ['autotools-dev', { configure: '#!/bin/sh\n' }],
])('%s is added even under own rules', async (tool, upstream) => {
  const { control } = await tree.prepare(
    tree.sourceSwirl(`with-${tool}`, upstream, '', { 'debian/rules': '%:\n\tdh $@\n' }),
  );
  expect(control).toContain(`Build-Depends:\n debhelper-compat (= 13),\n ${tool},\n`);
});

test('a Makefile that prebuild injects wins over the detected language', async () => {
  const swirl = tree.sourceSwirl('injected', { 'Cargo.toml': '' }, 'prebuild() { cp "$swirldir/files/Makefile" .; }', {
    'files/Makefile': 'all:\n\tcargo build\ninstall:\n',
  });
  const { output, control } = await tree.prepare(swirl);
  expect(output).toMatch(/source .* Makefile/);
  expect(control).toContain(' cargo,');
});

test('a Makefile that only wraps CMake gives way to it', async () => {
  const upstream = { 'CMakeLists.txt': '', Makefile: 'install:\n\tcmake -B build\n' };
  expect((await tree.prepare(tree.sourceSwirl('wrapped', upstream))).output).toMatch(/source .* CMake/);
});

describe('LICENSE', () => {
  const upstream = { COPYING: 'first\n', 'my terms': 'second', 'l/a.txt': 'third\n', 'l/b.txt': 'fourth\n' };

  test('takes quoted words, globs and absolute paths, after prebuild', async () => {
    const outside = writeFiles(temporaryDirectory(), { extra: 'fifth\n' });
    const swirl = tree.sourceSwirl(
      'terms',
      upstream,
      `LICENSE='COPYING "my terms" l/*.txt ${outside}/extra late'\nprebuild() { echo sixth >late; }`,
    );
    expect(read((await tree.prepare(swirl)).source, 'debian/copyright')).toMatch(
      /^Source: file:\S+terms-1.0.tar.gz\n\nfirst\n\nsecond\n\nthird\n\nfourth\n\nfifth\n\nsixth\n$/,
    );
  });

  test('stops the build when a file is missing, and runs nothing that it names', async () => {
    expect(await tree.refuse(tree.sourceSwirl('missing', upstream, 'LICENSE=LICENCE'))).toMatch(
      /LICENSE names 'LICENCE'[^]*The source has: COPYING/,
    );
    expect(await tree.refuse(tree.sourceSwirl('missing', upstream, `LICENSE='"$(touch ${tree.root}/ran)"'`))).toContain(
      'not in the source',
    );
    expect(fs.existsSync(tree.path('ran'))).toBe(false);
  });

  test('does not follow a link out of the source', async () => {
    const outside = writeFiles(temporaryDirectory(), { private: 'mine' });
    expect(
      await tree.refuse(tree.textSwirl('linked', `LICENSE=COPYING\nprebuild() { ln -s ${outside}/private COPYING; }`)),
    ).toContain('a link out of the source');
  });
});

describe('patches', () => {
  const diff = (file, from, to) =>
    `--- ${file}\n+++ ${file}\n@@ -1 +${to ? '1' : '0,0'} @@\n-${from}\n${to ? `+${to}\n` : ''}`;

  test('apply in name order, before prebuild, to debian/ too, and leave no backup', async () => {
    const swirl = tree.sourceSwirl(
      'patched',
      { 'src/a': 'shifted\none\n', gone: 'x\n' },
      'prebuild() { cp src/a seen; }',
      {
        'patches/2.patch': diff('src/a', 'two', 'three'),
        'patches/1.patch': diff('src/a', 'one', 'two') + diff('gone', 'x', ''),
        'patches/4.patch':
          '--- debian/rules\n+++ debian/rules\n@@ -17,3 +17,4 @@\n %:\n \tdh $@\n \n+override_dh_auto_test:\n',
        'patches/5.patch.disabled': 'junk',
      },
    );
    const { source } = await tree.prepare(swirl);
    expect(filesIn(source).filter((name) => !name.startsWith('debian/') || /orig|rej/.test(name))).toEqual([
      'seen',
      'src/a',
    ]);
    expect(read(source, 'seen')).toBe('shifted\nthree\n');
    expect(read(source, 'debian/rules')).toContain('override_dh_auto_test:');
  });

  test.each([
    ['renames and modes', 'git mv old new; chmod +x tool'],
    ['binary hunks', "git mv old new; chmod +x tool; printf '\\0\\1\\2' >blob"],
  ])('from git format-patch apply whole: %s', async (_, edits) => {
    const upstream = { old: 'some text\n', tool: 'run\n', crlf: 'a\r\nb\r\n' };
    const cwd = writeFiles(temporaryDirectory(), upstream);
    const commit = 'git add -A; git -c user.name=t -c user.email=t@example.org commit -qm change';
    const patch = sh(
      `git init -q; ${commit}; ${edits}; printf 'a\\r\\nc\\r\\n' >crlf; ${commit}; git format-patch -1 --stdout`,
      { cwd },
    );
    const { source } = await tree.prepare(
      tree.sourceSwirl('from-git', upstream, '', { 'patches/a.patch': `${patch}\n` }),
    );
    expect(sh(['diff', '-r', '-x', '.git', '-x', 'debian', cwd, source])).toBe('');
    expect(mode(source, 'tool')).toBe(0o755);
  });

  const accented = '--- a/f\n+++ b/f\n@@ -1 +1 @@\n-one\n+café\n';
  test.each([
    ['a byte-order mark', `\ufeff${accented}`, 'utf8'],
    ['CRLF', accented.replaceAll('\n', '\r\n'), 'utf8'],
    ['UTF-16', Buffer.from(`\ufeff${accented.replaceAll('\n', '\r\n')}`, 'utf16le'), 'utf8'],
    ['no final line break', accented.trimEnd(), 'utf8'],
    ['Latin-1, which it keeps', Buffer.from(accented, 'latin1'), 'latin1'],
  ])('apply when saved with %s', async (_, patch, encoding) => {
    const { source } = await tree.prepare(tree.sourceSwirl('saved', { f: 'one\n' }, '', { 'patches/a.patch': patch }));
    expect(fs.readFileSync(`${source}/f`, encoding)).toBe('café\n');
  });

  test.each([
    [diff('a', 'other', 'two'), /patches\/fix.patch does not apply: hunk #1 of a failed/],
    [diff('a', 'zero', 'one'), /fix.patch does not apply: the change to a seems to be there already/],
    [diff('absent', 'one', 'two'), /fix.patch does not apply: a file that it changes does not exist/],
  ])('that fail are named, with no prompt and no shell', async (patch, message) => {
    expect(
      await tree.refuse(tree.sourceSwirl('unpatched', { a: 'one\n' }, '', { 'patches/fix.patch': patch })),
    ).toMatch(message);
  });
});

test('mkpatch saves edits as patches that apply after the existing ones', async () => {
  const swirl = tree.sourceSwirl('edited', { a: 'one\n', '.gitignore': '*\n', gone: 'x\n' }, '', {
    'patches/m.patch': '--- a\n+++ a\n@@ -1 +1 @@\n-one\n+two\n',
  });
  const input = `cd edited-1.0; buildswirl mkpatch none; echo three >a; rm gone; printf '\\0' >blob; buildswirl mkpatch first; echo four >a; buildswirl mkpatch again`;
  const { all } = await tree.start([swirl], { DEBUG_SOURCE: '1', SHELL: '/bin/sh' }, { input });
  expect(all).toMatch(/buildswirl mkpatch <name>[^]*no edits to save/);
  expect(fs.readdirSync(tree.path(swirl, 'patches'))).toEqual(['m.patch', 'z-first.patch', 'z-first_again.patch']);
  const { source } = await tree.prepare(swirl);
  expect([read(source, 'a'), read(source, 'blob'), fs.existsSync(`${source}/gone`)]).toEqual(['four\n', '\0', false]);
  expect(await tree.fail(['mkpatch', 'outside'])).toContain('only in the source shell');
});

test('dates come from the inputs: REVISION raises them and SOURCE_DATE_EPOCH wins', async () => {
  const date = async (extra, env = {}) =>
    Number(
      sh(['dpkg-parsechangelog', '-STimestamp'], {
        cwd: (await tree.prepare(tree.textSwirl('dated', extra), env)).source,
      }),
    );
  const first = await date('');
  expect(await date('', { TZ: 'Asia/Tokyo' })).toBe(first);
  expect(await date('REVISION=2')).toBeGreaterThan(first);
  expect(await date('', { SOURCE_DATE_EPOCH: '1234567890' })).toBe(1234567890);
});
