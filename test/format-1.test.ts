import { expect, test } from 'vitest';
import { aptClient, makeDeb } from './support/apt.js';
import { checkout, read, sh, temporaryDirectory, Tree } from './support/tree.js';

// fixtures/format-1 is a signed tree that commit 25c744f made, with its throwaway key. It must never be made anew.
test('a tree of format version 1 opens whole', async () => {
  const tree = new Tree({ SWIRLBUILD_CACHE: temporaryDirectory() });
  const fixture = `${checkout}/test/fixtures/format-1`;
  sh(['cp', '-r', `${fixture}/tree/.`, tree.root]);
  sh(['cp', '-r', `${fixture}/config/.`, tree.env.XDG_CONFIG_HOME]);

  expect((await tree.json(['list'])).swirls.map(({ version, state }) => `${version} ${state}`)).toEqual([
    '2:1.0+swirl1 built',
    '2.0+swirl3 built',
  ]);
  expect(await tree.succeed(['build', 'swirls/kept', 'myswirls/plain'])).toMatch(/already built:[^]*already built:/);
  expect(read((await tree.prepare('myswirls/plain')).source, 'note')).toBe('plain 2\n');

  const client = aptClient(
    `deb [signed-by=${fixture}/tree/repository/swirlbuild.asc] file:${tree.path('repository')} ./`,
  );
  expect(await client.install('kept')).toBe('kept 1\n');
  expect(await tree.succeed(['repo', 'add', makeDeb(temporaryDirectory(), 'later', '1')])).toBe(
    'Added later_1_all.deb',
  );
  expect([await client.install('later'), await client.install('plain')]).toEqual(['later 1', 'plain 2\n']);
  expect(read(tree.path('repository/index.html'))).toContain('later_1_all.deb');

  await tree.succeed(['clean', 'logs']);
  expect(await tree.succeed(['clean', 'distfiles'])).toMatch(/freed [1-9]/);
});
