import fs from 'node:fs';
import { expect, test } from 'vitest';
import { hostSuite } from '../../src/system/host.js';
import { MAKE_PROJECT } from '../support/programs.js';
import { arch, debField, read, Tree, unpack } from '../support/tree.js';

test('--suite and --arch build for another release and architecture, into a repository of their own', async () => {
  const tree = new Tree();
  const suite = hostSuite() === 'trixie' ? 'bookworm' : 'trixie';
  const narrow = { amd64: 'i386', arm64: 'armhf' }[arch];
  const Makefile = `${MAKE_PROJECT.Makefile}\t. /etc/os-release; echo $$VERSION_CODENAME $$(uname -m) >$(DESTDIR)/usr/bin/where\n`;
  const swirl = tree.sourceSwirl('demo', { ...MAKE_PROJECT, Makefile }, 'RUN_DEPENDS=for-$ARCH BUILD_DEPENDS=ed');
  await tree.succeed(['--suite', suite, '--arch', narrow, swirl]);

  const deb = tree.path(`repository-${suite}-${narrow}`, `demo_1.0+swirl1_${narrow}.deb`);
  const root = unpack(deb);
  expect(read(root, 'usr/bin/where')).toMatch(new RegExp(`^${suite} (i686|armv\\w+)\n`));
  expect(fs.readFileSync(`${root}/usr/bin/demo`)[4], 'the ELF class').toBe(1);
  expect(debField(deb, 'Depends')).toContain(`for-${narrow}`);
  expect(fs.existsSync(tree.path('repository'))).toBe(false);
  expect(await tree.fail(['--arch', 'vax', swirl])).toContain("no architecture 'vax'");
});
