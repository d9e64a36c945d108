import { execaSync } from 'execa';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { hostSuite } from '../../src/host/distribution.js';
import { MAKE_PROJECT } from '../support/programs.js';
import { arch, debField, read, sh, Tree, unpack } from '../support/tree.js';

const suite = hostSuite() === 'trixie' ? 'bookworm' : 'trixie';
const narrow = { amd64: 'i386', arm64: 'armhf' }[arch];
// Some virtual machines have no 32-bit mode. There the right result is a refusal, as an emulated root takes minutes.
const runsNarrow = execaSync('arch-test', [narrow], { reject: false }).exitCode === 0;
const target = runsNarrow ? narrow : arch;

test(`--suite ${suite} --arch ${target} builds into a repository of its own`, async () => {
  const tree = new Tree();
  const Makefile = `${MAKE_PROJECT.Makefile}\t. /etc/os-release; echo $$VERSION_CODENAME $$(uname -m) >$(DESTDIR)/usr/bin/where\n`;
  const swirl = tree.sourceSwirl('demo', { ...MAKE_PROJECT, Makefile }, 'RUN_DEPENDS=for-$ARCH BUILD_DEPENDS=ed');
  await tree.succeed(['--suite', suite, '--arch', target, swirl]);

  const deb = tree.path(`repository-${suite}-${target}`, `demo_1.0+swirl1_${target}.deb`);
  const root = unpack(deb);
  expect(read(root, 'usr/bin/where')).toMatch(
    new RegExp(`^${suite} (${runsNarrow ? 'i686|armv\\w+' : sh('uname -m')})\n`),
  );
  expect(fs.readFileSync(`${root}/usr/bin/demo`)[4], 'the ELF class').toBe(runsNarrow ? 1 : 2);
  expect(debField(deb, 'Depends')).toContain(`for-${target}`);
  expect(fs.existsSync(tree.path('repository'))).toBe(false);
});

test(`--arch ${narrow} sets ARCH, and is ${runsNarrow ? 'accepted' : 'refused'} on this machine`, async () => {
  const tree = new Tree();
  const swirl = tree.textSwirl('demo', 'RUN_DEPENDS=for-$ARCH');
  expect((await tree.json(['info', '--arch', narrow, swirl])).runDepends).toEqual([`for-${narrow}`]);
  const { all } = await tree.start(['deploy', '--check', '--arch', narrow]);
  expect(all).toContain(runsNarrow ? `/${narrow} comes from` : 'its 32-bit mode is missing');
  expect(await tree.fail(['--arch', 'vax', swirl])).toContain("no architecture 'vax'");
});
