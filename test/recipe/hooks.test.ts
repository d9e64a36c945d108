import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { buildfile, read, Tree } from '../support/tree.js';

const tree = new Tree();

test('the buildfile is sourced once, and hooks share its shell, arguments and places', async () => {
  const build = buildfile(
    'hooked',
    `SOURCE=file:///main EXTRA_SOURCES="
       file:///one
       file:///two"
     echo sourced >>"$swirldir/count"
     helper() { calls="$calls[$*]"; }
     download() { helper "$@" "$VERSION"; mkdir -p "$tmpdir/$PKGNAME-$VERSION"; RUN_DEPENDS=from-hook; }
     prebuild() { printf '%s\\n' "$calls" "$VERSION" "$swirldir" "$distdir" "$buildswirl_is_at" "\${PWD#$tmpdir} \${srcdir#$tmpdir}" debian/control* >seen; }`,
  );
  const { source, control } = await tree.prepare(tree.swirl('hooked', { build }));
  expect(read(source, 'seen').split('\n')).toEqual([
    '[file:///main 1.0][file:///one extra 1.0][file:///two extra 1.0]',
    '1.0+swirl1',
    tree.path('swirls/hooked'),
    tree.path('distfiles/hooked-1.0'),
    tree.root,
    '/hooked-1.0 /hooked-1.0',
    'debian/control',
    '',
  ]);
  expect(read(tree.path('swirls/hooked/count'))).toBe('sourced\n');
  expect(control).toContain('from-hook');
});

test('without SOURCE, download gets an empty argument and the checksum file is ignored', async () => {
  const swirl = tree.textSwirl('no-source', 'download() { mkdir "$srcdir"; echo "$#:$1:" >"$srcdir/a"; }', {
    checksum: 'nonsense',
  });
  expect(read((await tree.prepare(swirl)).source, 'a')).toBe('1::\n');
});

describe('the exchange with the shell survives', () => {
  test.each([
    ['printing', `printf 'a\\0b\\0c\\0d\\0'; printf 'no newline' >&2; head -c 300000 /dev/zero`],
    ['writing to /dev/stderr', 'echo x >/dev/stderr || exit 9; echo x >/dev/stdout || exit 9'],
    ['reading', 'cat; read -r answer || :'],
    ['closing descriptors', 'exec 0<&- 1>&- 2>&- 3>&- 4>&- 5>&- 6>&- 7>&- 8>&- 9>&-'],
    ['writing to descriptors', 'for fd in 0 3 4 5 6 7 8 9; do (eval "echo junk >&$fd") 2>/dev/null || :; done'],
    ['shell options', 'set -euxaCf; IFS=x; set -- a b'],
    ['redefined commands', 'printf() { :; }; read() { :; }; command() { :; }; cd() { :; }; alias set=: unset=:'],
    ['an empty PATH and another directory', 'PATH=; cd /'],
    ['traps', "trap 'echo bye' EXIT; trap '' TERM"],
    ['a background process', 'sleep 3 &'],
    ['odd values', `ODD='a\nPKGNAME='"'x'"'\n'`],
    ['break and return', 'break; continue; return 0'],
  ])('%s', async (_, code) => {
    const hooks = `download() { /bin/mkdir "$srcdir"\n${code}\n}\nprebuild() { echo "$VERSION" >|seen\n${code}\n}`;
    const { source, control } = await tree.prepare(
      tree.swirl('unruly', { build: buildfile('unruly', `${hooks}\n${code}`) }),
    );
    expect(read(source, 'seen')).toBe('1.0+swirl1\n');
    expect(control).toContain('Package: unruly');
  });
});

test('a descriptor that the buildfile opens is still open in its hooks', async () => {
  await tree.prepare(tree.textSwirl('keeps', 'exec 3>"$swirldir/out"\nprebuild() { echo kept >&3; }'));
  expect(read(tree.path('swirls/keeps/out'))).toBe('kept\n');
});

describe("a hook's status", () => {
  test.each([
    ['return 2', /failed in prebuild: swirls\/status\/build:8: the prebuild hook failed with status 2/],
    ['cp /missing .', /status 1[^]*cannot stat '\/missing'/],
    ['exit 1', /ended the shell with status 1/],
    ['exit 0', /Leave a hook with 'return'/],
    ['set -e; false; true', /ended the shell with status 1/],
    ['kill -9 $$', /ended the shell/],
  ])('stops the build for %s', async (body, message) =>
    expect(await tree.refuse(tree.textSwirl('status', `prebuild() { ${body}; }`))).toMatch(message),
  );

  test('only warns when it is a silent 1', async () => {
    const { output } = await tree.prepare(
      tree.textSwirl('silent', 'echo earlier >&2\nprebuild() { echo words; test -f x && rm x; }'),
    );
    expect(output).toContain('warning: the prebuild hook returned 1');
  });
});

test('a download hook that makes no source directory is told so', async () => {
  expect(await tree.refuse(tree.textSwirl('lazy', 'download() { mkdir "$tmpdir/other"; }'))).toMatch(
    /did not create \$tmpdir\/lazy-1.0[^]*holds: other/,
  );
});

test('DEBUG_SOURCE, from the buildfile too, runs $SHELL in $tmpdir, removes that, exits 1 and needs no root', async () => {
  const swirl = tree.textSwirl('debugged', 'DEBUG_SOURCE=1');
  const cache = tree.path('empty-cache');
  const result = await tree.start(
    [swirl],
    { SHELL: '/bin/sh', SWIRLBUILD_CACHE: cache },
    { input: 'echo "<$PWD|$SWIRLDIR|"*.dsc">"; ls *.dsc' },
  );
  const [, tmpdir, swirldir] = /<(.*)\|(.*)\|/.exec(result.stdout);
  expect([result.exitCode, swirldir, fs.existsSync(tmpdir), fs.existsSync(cache)]).toEqual([
    1,
    tree.path(swirl),
    false,
    false,
  ]);
  expect(result.stdout).toContain('debugged_1.0+swirl1.dsc');
});

test('--timeout ends a hook or buildfile that hangs', async () => {
  expect(await tree.refuse(tree.textSwirl('hung', 'prebuild() { sleep 600; }'), { SWIRLBUILD_TIMEOUT: '2' })).toMatch(
    /failed in prebuild: timed out/,
  );
  expect(await tree.fail(['--timeout', '0.5', tree.textSwirl('hung', 'sleep 600')])).toContain('timed out');
});
