import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { arch, buildfile, checkout, read, sh, TEXT_HOOK, Tree } from '../support/tree.js';

const tree = new Tree();
const dsc = ({ tmp }) =>
  read(
    tmp,
    fs.readdirSync(tmp).find((name) => name.endsWith('.dsc')),
  );
const field = (control, name) =>
  new RegExp(`^${name}:(.*(?:\n .*)*)`, 'm').exec(control)?.[1].replace(/\s+/g, ' ').replace(/^ |,$/g, '');

test('every variable reaches the packaging', async () => {
  const swirl = tree.textSwirl(
    'libfoo++',
    `EPOCH=2 REVISION=3 HOMEPAGE=https://example.org/ GO_IMPORT_PATH=example.org/foo SECTION=utils PKGARCH=all
     BUILD_DEPENDS="
        bison (>= 3)

        flex
     "
     RUN_DEPENDS="\\\${python3:Depends}
        less | more"
     CONFLICTS=c1 BREAKS="b1 (<< 2)" REPLACES="r1, r2" PROVIDES="p1 (= 1)" RECOMMENDS=rec SUGGESTS=sug`,
  );
  const prepared = await tree.prepare(swirl);
  const names = [
    'Homepage',
    'XS-Go-Import-Path',
    'Section',
    'Architecture',
    'Maintainer',
    'Build-Depends',
    'Depends',
    'Conflicts',
    'Breaks',
    'Replaces',
    'Provides',
    'Recommends',
    'Suggests',
  ];
  expect(Object.fromEntries(names.map((name) => [name, field(prepared.control, name)]))).toEqual({
    Homepage: 'https://example.org/',
    'XS-Go-Import-Path': 'example.org/foo',
    Section: 'utils',
    Architecture: 'all',
    Maintainer: 'Test Packager <packager@example.org>',
    'Build-Depends': 'debhelper-compat (= 13), bison (>= 3), flex',
    Depends: '${shlibs:Depends}, ${misc:Depends}, ${python3:Depends}, less | more',
    Conflicts: 'c1',
    Breaks: 'b1 (<< 2)',
    Replaces: 'r1, r2',
    Provides: 'p1 (= 1)',
    Recommends: 'rec',
    Suggests: 'sug',
  });
  expect(dsc(prepared)).toMatch(/^Format: 3.0 \(native\)$[^]*^Version: 2:1.0\+swirl3$/m);
  expect(fs.readdirSync(prepared.tmp).sort()).toEqual([
    'libfoo++-1.0',
    'libfoo++_1.0+swirl3.dsc',
    'libfoo++_1.0+swirl3.tar.gz',
  ]);
  expect(fs.existsSync(tree.path('logs', `libfoo++_1.0+swirl3_${arch}.log`))).toBe(true);
});

test('an empty HOMEPAGE gives no field, no placeholder is left, and the maintainer defaults to the account', async () => {
  const { control, source } = await tree.prepare(tree.textSwirl('plain'), {
    DEBFULLNAME: undefined,
    DEBEMAIL: undefined,
  });
  expect(control).not.toMatch(/Homepage|unknown|<insert/i);
  expect(field(control, 'Maintainer')).toMatch(new RegExp(`<${sh(['id', '-un'])}\\S*@\\S+>$`));
  expect(fs.readdirSync(`${source}/debian`).filter((name) => /README|\.ex$|doc-base/.test(name))).toEqual([]);
});

test('DESCRIPTION is trimmed and split into paragraphs', async () => {
  const { control } = await tree.prepare(
    tree.textSwirl(
      'described',
      `DESCRIPTION='\n  the synopsis \n\tone \\n "100%" $HOME\n\n  два\n.\nEssential: yes\n\n'`,
    ),
  );
  expect(control).toContain('Description: the synopsis\n one \\n "100%" $HOME\n .\n два\n .\n Essential: yes\n');
});

test('VERSION stays as typed for directories and is made valid for the package, with a notice', async () => {
  const prepared = await tree.prepare(tree.textSwirl('tagged', 'VERSION=v2.0-rc1'));
  expect(read(prepared.tmp, 'tagged-v2.0-rc1/note.txt')).toBe('tagged v2.0-rc1\n');
  expect(dsc(prepared)).toContain('Version: 2.0~rc1+swirl1');
  expect(prepared.output).toMatch(/note: VERSION v2.0-rc1 .* 2.0~rc1\+swirl1/);
});

test('ARCH is set and read-only; MAKE_JOBS is the environment, else the processor count', async () => {
  const swirl = tree.textSwirl('defaults', 'echo "[$ARCH $MAKE_JOBS $PWD]"');
  expect((await tree.prepare(swirl, { ARCH: 'x' })).output).toContain(`[${arch} ${sh(['nproc'])} ${tree.root}]`);
  expect((await tree.prepare(swirl, { MAKE_JOBS: '7' })).output).toContain(`[${arch} 7 `);
  expect((await tree.prepare(swirl, {})).output).not.toContain('\x1b');
  expect(await tree.refuse(tree.textSwirl('own-arch', 'ARCH=x'))).toMatch(/build:8: .*ARCH.*read only/);
});

test('the environment sets no variable of a recipe', async () => {
  const prepared = await tree.prepare(tree.textSwirl('sealed'), { EPOCH: '5', CONFLICTS: 'x', SOURCE: 'file:///x' });
  expect(prepared.control + dsc(prepared)).not.toMatch(/Conflicts|Version: 5:/);
});

test("an old recipe's own use of a newer variable's name only warns", async () => {
  const { output, control } = await tree.prepare(tree.textSwirl('old', 'OPTIONS="--with-x nochek" PKGARCH=x86_64'));
  expect(output).toMatch(/OPTIONS cannot be "nochek"; ignored. Did you mean nocheck/);
  expect(field(control, 'Architecture')).toBe('any');
});

describe('refusals', () => {
  test('come all at once, with lines and remedies, before any download', async () => {
    const output = await tree.refuse(
      tree.swirl('faulty', {
        build: 'PKGNAME=Foo_bar\nVERSION=latest\nRUN_DEPENDS="a_b"\ndownload() { echo DOWNLOADING; }\n',
      }),
    );
    expect(output).toMatch(/build:1: PKGNAME "Foo_bar".*PKGNAME=foo-bar/);
    expect(output).toMatch(/build:2: VERSION 'latest'/);
    expect(output).toMatch(/build:3: RUN_DEPENDS .*'a_b'/);
    for (const name of ['REVISION', 'DESCRIPTION', 'HOMEPAGE', 'LICENSE'])
      expect(output).toContain(`${name} is not set`);
    expect(output).not.toContain('DOWNLOADING');
  });

  test.each([
    ['HOMEPAGE="x\nEssential: yes"', /HOMEPAGE has a line break/],
    ['VERSION=1/../../x', /VERSION .* cannot be made/],
    ['REVISION=../1', /REVISION cannot be/],
    ['OVERRIDE_SRCDIR=a/../../b', /OVERRIDE_SRCDIR leads out/],
    ['SOURCE=../x::file:///y', /not a file name/],
    ['MAKE_JOBS="2; reboot"', /MAKE_JOBS cannot be/],
    ['CONFLICTS="aa | bb"', /CONFLICTS cannot hold alternatives/],
    ['LIST=(a b)', /build:8: Syntax error[^]*no arrays/],
    ['X=${VERSION//./_}', /build:8: Bad substitution[^]*tr \. _/],
    ['RUN_DEPENDS="\n\tfoo\n\t${python3:Depends}\n"', /build:10: Bad substitution[^]*Escape the dollar/],
    ['X="never closed', /build:8: Syntax error: Unterminated/],
    ['unset DESCRIPTION\nDESCRIPTION=two words', /build:9: DESCRIPTION is not set\n.*a space outside quotes/],
    ['exit 0', /ended the shell with status 0/],
  ])('%j', async (line, message) => expect(await tree.refuse(tree.textSwirl('bad', line))).toMatch(message));

  test('a bashism that dash survives is a warning with its line', async () => {
    expect((await tree.prepare(tree.textSwirl('bashful', '[[ -n $VERSION ]] && X=1'))).output).toMatch(
      /warning: swirls\/bashful\/build:8: \[\[: not found. Dash has no/,
    );
  });
});

describe('a buildfile gives the same result when saved with', () => {
  const text = buildfile('saved', `DESCRIPTION="café €5\nsecond line"\n${TEXT_HOOK}`);
  const utf16 = Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  test.each([
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['a byte-order mark', `\ufeff${text}`],
    ['UTF-16', utf16],
    ['big-endian UTF-16', Buffer.from(utf16).swap16()],
    ['Windows-1252', Buffer.from(text.replace('€', '\x80'), 'latin1')],
  ])('%s', async (_, build) => {
    expect((await tree.prepare(tree.swirl('saved', { build }))).control).toContain(
      'Description: café €5\n second line\n',
    );
  });
});

test('both templates work as they are', async () => {
  const template = (name) => read(checkout, 'infrastructure/templates', `${name}.template`);
  const swirl = tree.swirl('example', {
    build: `${template('build')}download() { mkdir "$srcdir"; echo terms >"$srcdir/COPYING"; }`,
    'debian/rules': template('rules'),
  });
  const { source } = await tree.prepare(swirl);
  expect(sh(['make', '-n', '-f', 'debian/rules', 'binary'], { cwd: source })).toBe('dh binary');
});
