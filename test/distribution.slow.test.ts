import fs from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { checkout, debField, filesIn, sh, temporaryDirectory, Tree, unpack } from './support/tree.js';

// npm would otherwise take these for settings of the command at hand.
const env = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => /^npm_(config_(local_prefix|prefix|global)|package|lifecycle|command)/.test(name))
    .map((name) => [name, undefined]),
);
let clone;

beforeAll(() => {
  clone = temporaryDirectory('fresh clone');
  const script = `git ls-files -coz --exclude-standard | tar --null --ignore-failed-read -T - -c | tar -x -C "$1"
    cd "$1"; git init -q; git add .; git -c user.name=t -c user.email=t@example.org commit -qm copy`;
  sh(['sh', '-ec', script, 'sh', clone], { cwd: checkout });
});

test('a fresh clone sets itself up once, builds into itself, and recompiles when the source is newer', () => {
  const run = (...args) =>
    sh(['sh', '-c', './buildswirl "$@" 2>&1', 'sh', ...args], {
      cwd: clone,
      env: { ...env, SWIRLBUILD_CACHE: new Tree().env.SWIRLBUILD_CACHE, SWIRLBUILD: undefined },
    });
  expect(run('--yes', 'unmaintained-swirls/justsomefiles')).toMatch(
    /Installing npm packages[^]*Compiling[^]*\n {2}repository\/justsomefiles_/,
  );
  expect(run('unmaintained-swirls/justsomefiles')).toMatch(/^justsomefiles .* already built/);
  fs.appendFileSync(`${clone}/src/cli/main.ts`, "console.log('edited');\n");
  expect(run('--version')).toMatch(/^Compiling[^]*edited/);
  sh('git checkout -q src', { cwd: clone });
  expect(sh('git status --porcelain', { cwd: clone })).toBe('');
});

test.each([
  ['npm pack', () => `${clone}/${sh(['npm', 'pack', '--silent'], { cwd: clone, env })}`],
  ['a git URL', () => `git+file://${clone.replaceAll(' ', '%20')}`],
])('installed from %s, it finds its tree and builds', (_, specification) => {
  const prefix = temporaryDirectory();
  sh(['npm', 'install', '--global', '--prefix', prefix, specification()], { cwd: prefix, env });
  const tree = new Tree({ SWIRLBUILD: undefined, XDG_DATA_HOME: temporaryDirectory() });
  sh([`${prefix}/bin/buildswirl`, tree.path(tree.textSwirl('demo'))], { cwd: '/', env: tree.env });
  expect(fs.existsSync(tree.deb('demo'))).toBe(true);
  sh([`${prefix}/bin/buildswirl`, 'repoupdate'], { cwd: prefix, env: tree.env });
  expect(fs.existsSync(`${tree.env.XDG_DATA_HOME}/swirlbuild/repository/Release`)).toBe(true);
});

test('swirls/buildswirl packages the tool, with its manuals and completions', async () => {
  const tree = new Tree();
  await tree.succeed([`${checkout}/swirls/buildswirl`]);
  const [deb] = (await tree.json(['info', `${checkout}/swirls/buildswirl`])).packages;
  const root = unpack(deb);
  expect(filesIn(root)).toEqual(
    expect.arrayContaining(
      [
        'man/man1/buildswirl.1.gz',
        'bash-completion/completions/buildswirl',
        'zsh/vendor-completions/_buildswirl',
        'fish/vendor_completions.d/buildswirl.fish',
      ].map((path) => `usr/share/${path}`),
    ),
  );
  expect(debField(deb, 'Depends')).toContain('nodejs');
  sh(['node', `${root}/usr/bin/buildswirl`, tree.textSwirl('demo')], { cwd: tree.root, env: tree.env });
  expect(fs.existsSync(tree.deb('demo'))).toBe(true);
});
