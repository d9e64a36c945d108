import { execa } from 'execa';
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { makeDeb } from '../support/apt.js';
import { arch, checkout, launcher, sh, temporaryDirectory, Tree, writeFiles } from '../support/tree.js';

/** A swirl whose package is in the repository, so that building it only reads the recipe. */
function builtSwirl(tree, name, extra = '') {
  makeDeb(tree.path('repository'), name, '1.0+swirl1', { file: `${name}_1.0+swirl1_${arch}.deb` });
  return tree.textSwirl(name, extra);
}

test('--help has examples', async () =>
  expect(await new Tree().succeed(['--help'])).toMatch(/Examples:\n {2}buildswirl install /));

test.each([
  [[]],
  [['--nonsense']],
  [['build']],
  [['deploy']],
  [['deploy', 'admin']],
  [['repo']],
  [['clean']],
  [['clean', 'all2']],
  [['--timeout', 'soon', 'x']],
  [['checksum', 'a', 'b']],
  [['repoupdate', '']],
  [['--root', '', 'list']],
])('wrong usage exits 2: %j', async (args) => expect(await new Tree().fail(args, {}, 2)).toMatch(/error|Usage/));

test('a path is tried against the current directory, then the tree; ./name reaches one named like a command', async () => {
  const tree = new Tree();
  const swirl = builtSwirl(tree, 'cache');
  const from = async (cwd, path) => (await tree.start([path], {}, { cwd })).all;
  expect(await from('/', swirl)).toContain('already built');
  expect(await from(tree.path('swirls'), './cache')).toContain('already built');
  expect(await from(tree.path(swirl), tree.path(swirl))).toContain('already built');
  expect(await tree.fail(['swirls/cach'])).toContain('Did you mean swirls/cache?');
  expect(await tree.fail(['repository'])).toContain("has no 'build' file");
});

test('a misspelt command is recognised', async () => {
  const tree = new Tree();
  expect(await tree.fail(['help', 'masstets'], {}, 2)).toContain('Did you mean masstest?');
  expect(await tree.succeed(['help', 'repo', 'prune'])).toContain('Usage: buildswirl repo prune');
  expect(await tree.fail(['masstets'])).toContain("Did you mean 'buildswirl masstest'?");
  expect(await tree.fail([tree.textSwirl('aa'), 'checksun'])).toContain("Did you mean 'buildswirl checksum'?");
});

test.each([
  [['masstest', '--report', '/proc/x/y'], {}],
  [['repoupdate', '/proc/x/y'], {}],
  [['--root', '/proc/x/y', 'list'], {}],
  [['swirls/aa'], { TMPDIR: '/proc/x/y' }],
])('a directory that cannot be made is an error: %j %j', async (args, env) => {
  const tree = new Tree();
  tree.textSwirl('aa');
  expect(await tree.fail(args, env)).toContain('cannot create /proc/x: no such file or directory');
});

test('a current directory that was deleted is named as the cause', () => {
  const script = 'rmdir "$PWD"; ! "$0" repoupdate here 2>&1';
  expect(sh(['sh', '-c', script, launcher], { cwd: temporaryDirectory(), env: new Tree().env })).toContain(
    'error: the current directory no longer exists',
  );
});

test('already built exits 0 without building dependencies, and DEBUG_SOURCE still opens its shell', async () => {
  const tree = new Tree();
  const swirl = builtSwirl(tree, 'done', 'EPOCH=1 SWIRL_DEPENDS=swirls/absent');
  expect(await tree.succeed([swirl])).toContain('done 1:1.0+swirl1 is already built');
  expect((await tree.prepare(swirl)).control).toContain('Package: done');
});

test('a cycle in SWIRL_DEPENDS is refused before anything is built', async () => {
  const tree = new Tree();
  tree.textSwirl('free');
  tree.textSwirl('bb', 'SWIRL_DEPENDS=swirls/aa');
  expect(await tree.fail([tree.textSwirl('aa', 'SWIRL_DEPENDS="swirls/free\nswirls/bb"')])).toMatch(
    /^error: dependency cycle: swirls\/aa -> swirls\/bb -> swirls\/aa/,
  );
  expect(await tree.fail([tree.textSwirl('cc', 'SWIRL_DEPENDS=swirls/absent')])).toContain(
    'SWIRL_DEPENDS names swirls/absent',
  );
});

test('the launcher and the wrappers work from anywhere, and through a link', async () => {
  const tree = new Tree();
  const cwd = temporaryDirectory();
  fs.symlinkSync(launcher, `${cwd}/link`);
  expect(sh(['./link', '--version'], { cwd })).toMatch(/^\d+\.\d+\.\d+$/);
  sh([`${checkout}/infrastructure/bin/repoupdate`, 'here'], { cwd, env: tree.env });
  expect(fs.existsSync(`${cwd}/here/Release`)).toBe(true);
  for (const name of ['deploy', 'masstest'])
    expect(sh([`${checkout}/infrastructure/bin/${name}`, '--help'])).toContain(`buildswirl ${name}`);
  const inside = await execa('../../buildswirl', [`${checkout}/swirls/hello`, 'checksum'], {
    cwd: `${checkout}/swirls/hello`,
    reject: false,
    env: { SWIRLBUILD: '' },
  });
  expect(inside.stderr).toContain('error: swirls/hello/checksum already exists');
});

test('git ignores personal recipes and what builds leave', () => {
  const paths = ['myswirls/x/build', 'distfiles/x', 'logs/x.log', 'repository/x.deb', 'repository-trixie-i386/x.deb'];
  expect(sh(['git', 'check-ignore', ...paths, 'swirls/x/build'], { cwd: checkout }).split('\n')).toEqual(paths);
});

describe('settings', () => {
  const archOf = async (tree, args = [], env = {}) => /<(\w+)>/.exec(await tree.fail([...args, 'swirls/show'], env))[1];

  test('flags beat the environment, which beats swirlbuild.yaml, however that was saved', async () => {
    const tree = new Tree();
    tree.swirl('show', { build: 'echo "<$ARCH>"' });
    writeFiles(tree.root, {
      'swirlbuild.yaml': Buffer.from('\ufeff# café\r\narch:\u00a0s390x\r\nccache: no\r\n', 'utf16le'),
    });
    expect(await archOf(tree)).toBe('s390x');
    expect(await archOf(tree, [], { SWIRLBUILD_ARCH: 'armhf' })).toBe('armhf');
    expect(await archOf(tree, ['--arch', 'i386'], { SWIRLBUILD_ARCH: 'armhf' })).toBe('i386');
  });

  test.each([
    ['\nsiute: trixie', /swirlbuild.yaml:2: unknown setting 'siute'/],
    ['ofline: yes', /Did you mean 'offline'/],
    ['yes: yes', /unknown setting 'yes'/],
    ['layer-cache-size: big', /swirlbuild.yaml:1: layer-cache-size cannot be 'big'[^]*10G/],
    ['suite: [', /swirlbuild.yaml:1: /],
    ['- a', /not a list of settings/],
  ])('%j is refused', async (text, message) => {
    const tree = new Tree();
    writeFiles(tree.root, { 'swirlbuild.yaml': text });
    expect(await tree.fail(['repoupdate'])).toMatch(message);
  });
});
