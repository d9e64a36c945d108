import { execa } from 'execa';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { aptClient, makeDeb } from '../support/apt.js';
import { serveDirectory } from '../support/server.js';
import { filesIn, read, sh, temporaryDirectory, Tree, writeFiles } from '../support/tree.js';

async function setUp(name = 'tree') {
  const client = aptClient();
  const tree = new Tree(client.env, name);
  await tree.succeed(['repo', 'add', makeDeb(temporaryDirectory(), 'demo', '1')]);
  const parts = `${client.root}/etc/apt/sources.list.d`;
  const paragraph = (uri) => `Types: deb\nURIs: ${uri}/\nSuites: ./\nComponents:\nTrusted: yes\n`;
  return { client, tree, parts, paragraph };
}

test.each(['swirlbuild', 'swirlpkg'])(
  "after 'apt modernize-sources' of %s.list, that form is kept up and removed",
  async (name) => {
    const { client, tree, parts, paragraph } = await setUp('my tree');
    writeFiles(parts, {
      [`${name}.sources`]: paragraph(`file:${encodeURI(tree.path('repository'))}`),
      [`${name}.list.bak`]: '',
    });
    await tree.succeed(['repo', 'sign']);
    expect(await tree.succeed(['deploy', 'user'])).not.toContain('takes the place');
    expect(filesIn(parts)).toEqual([`${name}.list.bak`, 'swirlbuild.sources'].sort());
    expect(read(parts, 'swirlbuild.sources')).toMatch(/^Signed-By: /m);
    expect(await client.install('demo')).toBe('demo 1');
    await tree.succeed(['deploy', 'user', '--remove']);
    expect(filesIn(`${client.root}/etc/apt`)).toEqual(['sources.list', `sources.list.d/${name}.list.bak`]);
  },
);

test('the lines of index.html work over the other form', async () => {
  const { client, tree, parts, paragraph } = await setUp();
  await tree.succeed(['repo', 'sign']);
  const { url } = await serveDirectory(tree.path('repository'));
  writeFiles(parts, { 'swirlbuild.sources': paragraph(url) });
  const pasted = /<pre>([^]*?)<\/pre>/
    .exec(read(tree.path('repository/index.html')))[1]
    .replace(/<span.*?<\/span>/g, `${url}/`)
    .replaceAll('/etc/apt', `${client.root}/etc/apt`)
    .replaceAll('sudo ', '');
  await execa('sh', ['-ec', pasted], { env: client.env });
  expect(await client.install('demo')).toBe('demo 1');
});

test("the user's own entries stay, and one that apt would find contradictory stops the command", async () => {
  const { client, tree, parts } = await setUp();
  const mine = 'deb http://127.0.0.1:9/mine stable main\n';
  writeFiles(parts, { 'swirlbuild.list': `deb [trusted=yes] file:/another/tree ./\n${mine}` });
  expect(await tree.succeed(['deploy', 'user'])).toContain('It takes the place of file:/another/tree.');
  const above = 'deb [trusted=yes] file:/above ./\n';
  writeFiles(parts, { 'swirlbuild.list': above + read(parts, 'swirlbuild.list') });
  expect(await tree.succeed(['deploy', 'user'])).not.toContain('takes the place');
  expect(await tree.succeed(['deploy', 'user', '--remove'])).toContain('Removed our entry from');
  expect(read(parts, 'swirlbuild.list').replace(/^\n/gm, '')).toBe(above + mine);

  fs.rmSync(`${parts}/swirlbuild.list`);
  writeFiles(parts, { 'mine.list': `# local\ndeb [trusted=yes] file://${tree.path('repository')}/ ./\n` });
  await tree.succeed(['repo', 'sign']);
  expect(await tree.fail(['deploy', 'user'])).toContain('mine.list:2 names this repository already');
  expect(await client.install('demo')).toBe('demo 1');
});

test.each([
  ['ada:made%40up-secret', 'ada:made@up-secret'],
  ['made-up-secret', 'made-up-secret:'],
])('the login %s of --url goes to a file that only its owner reads', async (inUrl, login) => {
  const { client, tree } = await setUp();
  const { url } = await serveDirectory(tree.path('repository'), login);
  expect(await tree.succeed(['deploy', 'user', '--url', url.replace('//', `//${inUrl}@`)])).not.toContain('up-secret');
  expect(sh('grep -rl up-secret . | xargs stat -c "%a %n"', { cwd: client.root })).toBe(
    '600 ./etc/apt/auth.conf.d/swirlbuild.conf',
  );
  expect(await client.install('demo')).toBe('demo 1');
  await tree.succeed(['deploy', 'user', '--remove']);
  expect(filesIn(`${client.root}/etc/apt`)).toEqual(['sources.list']);
  expect(await tree.fail(['deploy', 'user', '--url', `${url}/?token=up-secret`], {}, 2)).not.toContain('up-secret');
});

test('every entry for the repository in our file gives way, and other URIs of its paragraph stay', async () => {
  const { client, tree, parts } = await setUp();
  const other = temporaryDirectory();
  makeDeb(other, 'other', '1');
  await tree.succeed(['repoupdate', other]);
  const ours = `file:${tree.path('repository')}`;
  writeFiles(parts, {
    'swirlbuild.list': `deb [trusted=yes] ${ours} ./\ndeb [trusted=yes arch=i386] ${ours} ./\n`,
    'swirlbuild.sources': `Types: deb\nURIs: ${ours} file:${other}\nSuites: ./\nTrusted: yes\n`,
  });
  await tree.succeed(['repo', 'sign']);
  await tree.succeed(['deploy', 'user']);
  expect([await client.install('demo'), await client.install('other')]).toEqual(['demo 1', 'other 1']);
});
