import { expect, test } from 'vitest';
import { sh, Tree } from '../support/tree.js';

const formOf = (deb) => /data\.tar\.(\w+)/.exec(sh(['ar', 't', deb]))[1];

test('a large package is in zstd and a small one in xz, unless the setting says otherwise; reproduce follows each', async () => {
  const tree = new Tree({ DEBUG_RMPKG: '1' });
  const large = tree.textSwirl('large', 'prebuild() { yes text | head -c 33M >>note.txt; }');
  const small = tree.textSwirl('small', '', { 'debian/rules': '#!/usr/bin/make -f\n%:\n\tdh $@\n' });
  const forms = () => ['large', 'small'].map((name) => formOf(tree.deb(name)));

  await tree.succeed([large, small]);
  expect(forms()).toEqual(['zst', 'xz']);

  await tree.succeed([large], { SWIRLBUILD_COMPRESSION: 'xz' });
  await tree.succeed([small], { SWIRLBUILD_COMPRESSION: 'zstd' });
  expect(forms()).toEqual(['xz', 'zst']);
  await tree.succeed(['reproduce', large, small]);
});
