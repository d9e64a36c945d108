import fs from 'node:fs';
import { expect, test } from 'vitest';
import { aptClient } from '../support/apt.js';
import { makeDerivativeMirror } from '../support/derivative.js';
import { onHost } from '../support/host.js';
import { MAKE_PROJECT } from '../support/programs.js';
import { serveDirectory } from '../support/server.js';
import { arch, read, sh, temporaryDirectory, Tree, writeFiles } from '../support/tree.js';

const APT_UPDATE = { 'infrastructure/pbuilder/hooks/D10lists': '#!/bin/sh\napt-get --error-on=any update\n' };
let made;

test("a derivative builds from its own private mirror, named by a list as in Debian's cloud images", async () => {
  const mirror = await (made ??= makeDerivativeMirror());
  const { url } = await serveDirectory(mirror, 'ada:MADEUP-login');
  const client = aptClient();
  const key = read(mirror, 'key.asc').trim().replace(/^$/gm, '.').replace(/^/gm, ' ');
  writeFiles(`${client.root}/etc/apt`, {
    'mirrors/list': `${url}\n`,
    'sources.list.d/main.sources': `Types: deb\nURIs: mirror+file://${client.root}/etc/apt/mirrors/list\nSuites: noble\nComponents: main\nSigned-By:\n${key}\n`,
    'auth.conf.d/mirror.conf': `machine ${url} login ada password MADEUP-login\nmachine other.test login ada password MADEUP-other\n`,
    'apt.conf.d/mine': 'APT::Install-Suggests "true"; APT::Default-Release "absent";',
  });
  const tree = new Tree({ ...client.env, SWIRLBUILD_CACHE: temporaryDirectory() });
  const hook = '#!/bin/sh\n! grep -r MADEUP-other /etc\n';
  writeFiles(tree.root, { ...APT_UPDATE, 'infrastructure/pbuilder/hooks/A10logins': hook });
  const Makefile = `${MAKE_PROJECT.Makefile}\ted --version\n\t! grep -rs MADE.P /etc /var/lib/apt /var/log /proc/self/environ\n`;
  tree.sourceSwirl('demo', { ...MAKE_PROJECT, Makefile });
  const files = { '/etc/os-release': 'ID=linuxmint\nVERSION_CODENAME=wilma\nUBUNTU_CODENAME=noble\n' };

  expect((await onHost(tree, '$B swirls/demo', { files })).all).toContain('Add ed to BUILD_DEPENDS');
  fs.appendFileSync(tree.path('swirls/demo/build'), 'BUILD_DEPENDS=ed\n');
  const { exitCode, all } = await onHost(tree, '$B swirls/demo; $B reproduce swirls/demo', { files });
  expect(exitCode, all).toBe(0);
  expect(all).toContain('2 packages, byte for byte');
  expect(read(tree.path('logs', `demo_1.0+swirl1_${arch}.log`))).toContain(`demo-dbgsym_1.0+swirl1_${arch}.ddeb`);
  expect((await tree.json(['repo', 'list'])).packages.map(({ name }) => name)).toEqual(['demo', 'demo-dbgsym']);
  const kept = await onHost(
    tree,
    'grep -rl MADEUP-login logs repository "$SWIRLBUILD_CACHE"/v1/root-0/*/*/rootfs/etc "$SWIRLBUILD_CACHE"/v1/root-0/targets',
  );
  expect([kept.exitCode, kept.all]).toEqual([1, '']);
});

test('another distribution builds from a file: mirror, with an extra source for that same mirror', async () => {
  const mirror = await (made ??= makeDerivativeMirror());
  const tree = new Tree({ SWIRLBUILD_CACHE: temporaryDirectory() });
  const settings = `suite: noble\nmirror: file:${mirror}\nextra-sources: deb file:${mirror}/ noble universe\n`;
  writeFiles(tree.root, { ...APT_UPDATE, 'swirlbuild.yaml': settings });
  const swirl = tree.textSwirl('demo', 'BUILD_DEPENDS=ed');
  expect(await tree.fail([swirl])).toContain("'keyring' in swirlbuild.yaml");
  await tree.succeed([swirl], { SWIRLBUILD_KEYRING: `${mirror}/key.asc` });
  expect(sh('ls *.deb', { cwd: tree.path(`repository-noble-${arch}`) })).toBe(`demo_1.0+swirl1_${arch}.deb`);
});
