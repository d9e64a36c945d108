import { describe, expect, test } from 'vitest';
import { makeDeb } from '../support/apt.js';
import { arch, sh, Tree, writeFiles } from '../support/tree.js';

function treeOf(swirls) {
  const tree = new Tree();
  for (const [name, extra] of Object.entries(swirls)) tree.textSwirl(name, extra);
  return tree;
}
const rows = (output) =>
  output
    .split('\n')
    .slice(1)
    .map((line) => line.replace('swirls/', '').split(/ {2,}/));
const plan = async (tree, ...flags) => rows(await tree.succeed(['masstest', '--dry-run', ...flags]));
const names = async (tree, ...flags) => (await plan(tree, ...flags)).map(([name]) => name);
const markBuilt = (tree, name) =>
  makeDeb(tree.path('repository'), name, '1.0+swirl1', { file: `${name}_1.0+swirl1_${arch}.deb` });

test('edges come from SWIRL_DEPENDS, and from package names, PROVIDES and control files', async () => {
  const tree = treeOf({
    aa: 'SWIRL_DEPENDS=swirls/bb',
    bb: 'BUILD_DEPENDS="make, cc (>= 1) bb"',
    cc: 'RUN_DEPENDS=virtual',
    dd: 'PROVIDES=virtual BUILD_DEPENDS=ee-dev',
  });
  tree.textSwirl('ee', '', { 'debian/control': 'Source: ee\n\nPackage: #PACKAGE#-dev\n' });
  expect(await names(tree)).toEqual(['ee', 'dd', 'cc', 'bb', 'aa']);
  expect(await tree.succeed(['graph', 'swirls/cc'])).toBe(
    'swirls/ee\nswirls/dd -> swirls/ee\nswirls/cc -> swirls/dd (at run time)',
  );
  expect(await tree.succeed(['graph', '--dot'])).toMatch(/^digraph swirls \{[^]*"swirls\/aa" -> "swirls\/bb";/);
});

test.each([
  [
    { aa: 'BUILD_DEPENDS=bb', bb: 'SWIRL_DEPENDS=swirls/cc', cc: 'BUILD_DEPENDS=bb' },
    'swirls/bb -> swirls/cc -> swirls/bb',
  ],
  [{ aa: 'BUILD_DEPENDS=bb', bb: 'RUN_DEPENDS=aa' }, 'swirls/aa -> swirls/bb -> swirls/aa'],
  [{ aa: 'SWIRL_DEPENDS=swirls/aa' }, 'swirls/aa -> swirls/aa'],
])('a cycle is refused with its members: %j', async (swirls, members) => {
  expect(await treeOf(swirls).fail(['masstest'])).toContain(`dependency cycle: ${members}\n`);
});

test('packages that need each other only at run time are no cycle', async () => {
  expect(await names(treeOf({ aa: 'BUILD_DEPENDS=bb', bb: 'RUN_DEPENDS=cc', cc: 'RUN_DEPENDS=bb' }))).toEqual([
    'bb',
    'cc',
    'aa',
  ]);
});

test('--missing, and dependencies outside the selection, leave what the repository has', async () => {
  const tree = treeOf({ aa: 'BUILD_DEPENDS="bb cc"', bb: '', cc: '' });
  markBuilt(tree, 'bb');
  expect((await plan(tree)).map(([, action]) => action)).toEqual(['build', 'build', 'build']);
  expect(await plan(tree, '--missing')).toEqual([
    ['bb', 'keep', 'in the repository'],
    ['cc', 'build', 'not in the repository'],
    ['aa', 'build', 'not in the repository'],
  ]);
  expect((await plan(tree, 'swirls/aa')).slice(0, 2)).toEqual([
    ['bb', 'keep', 'in the repository'],
    ['cc', 'build', 'needed by aa; not in the repository'],
  ]);
});

test('--since takes what changed in git, and its dependents', async () => {
  const tree = treeOf({ base: '', lib: 'BUILD_DEPENDS=base', app: 'RUN_DEPENDS=lib', 'lib-other': '' });
  sh('git init -q; git add .; git -c user.name=t -c user.email=t@example.org commit -qm one', { cwd: tree.root });
  for (const name of ['base', 'lib', 'app']) markBuilt(tree, name);
  expect(await tree.succeed(['masstest', '-n', '--since', 'HEAD'])).toBe('Nothing to build.');
  writeFiles(tree.root, { 'swirls/lib/files/new é': '' });
  expect(await plan(tree, '--since', 'HEAD')).toEqual([
    ['base', 'keep', 'in the repository'],
    ['lib', 'build', 'changed since HEAD'],
    ['app', 'build', 'depends on lib'],
  ]);
  expect(await tree.fail(['masstest', '--since', 'nowhere'])).toContain("with 'nowhere'");
});

test('shards cover everything, are balanced, hold their dependencies and ignore the repository', async () => {
  const tree = treeOf({
    lib: '',
    a1: 'BUILD_DEPENDS=lib',
    a2: 'BUILD_DEPENDS=a1',
    ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((n) => [`s${n}`, ''])),
  });
  const shards = () => Promise.all([1, 2, 3].map((k) => names(tree, '--shard', `${k}/3`)));
  const expected = [
    ['lib', 'a1', 'a2'],
    ['s1', 's3', 's5'],
    ['s2', 's4', 's6'],
  ];
  expect(await shards()).toEqual(expected);
  markBuilt(tree, 's1');
  expect(await shards()).toEqual(expected);
  await tree.fail(['masstest', '--shard', '4/3'], {}, 2);
});

describe('list and info', () => {
  test('show states, and an unruly buildfile affects only itself', async () => {
    const tree = treeOf({
      built: '',
      chatty: 'echo x; read -r y; exec 3>&- >&2; trap "echo z" EXIT',
      exits: 'exit 3',
      hangs: 'sleep 600',
      kills: 'kill -9 $$',
      syntax: 'if',
      tail: 'SWIRL_DEPENDS=swirls/built',
    });
    markBuilt(tree, 'built');
    tree.env.SWIRLBUILD_TIMEOUT = '3';
    const { swirls } = await tree.json(['list']);
    expect(swirls.map(({ state }) => state)).toEqual([
      'built',
      'not-built',
      'broken',
      'broken',
      'broken',
      'broken',
      'not-built',
    ]);
    expect(swirls[5].error).toMatch(/^swirls\/syntax\/build:8: Syntax error/);
  });

  test('info shows one recipe', async () => {
    const tree = treeOf({ aa: 'EPOCH=1 BUILD_DEPENDS=bb', bb: '' });
    expect(await tree.json(['info', 'swirls/aa'])).toMatchObject({
      name: 'aa',
      version: '1:1.0+swirl1',
      state: 'not-built',
      needs: ['swirls/bb'],
      hooks: ['download'],
    });
    expect(await tree.succeed(['info', 'swirls/aa'])).toMatch(/^build depends +bb$/m);
  });
});
