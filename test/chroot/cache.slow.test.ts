import fs from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { makeDeb } from '../support/apt.js';
import { treeWithOwnCache } from '../support/private-cache.js';
import { MAKE_PROJECT, rulesRunning } from '../support/programs.js';
import { serveDirectory, servePages } from '../support/server.js';
import { privileged, read, sh, temporaryDirectory, unpack, until, writeFiles } from '../support/tree.js';

let tree;
beforeAll(async () => void (tree = await treeWithOwnCache({ DEBUG_RMPKG: '1' })));

const entries = (kind, store = tree.store) => fs.readdirSync(`${store}/${kind}`);
const publish = (name, content) => tree.succeed(['repo', 'add', makeDeb(temporaryDirectory(), name, '1', { content })]);
const needing = (name, packages, probe = 'true') =>
  tree.textSwirl(name, `BUILD_DEPENDS="${packages}"`, rulesRunning(probe));

test("a layer is shared by equal needs, holds nobody else's packages or files, and follows a local package", async () => {
  await publish('local-a', 'one');
  await publish('local-b', 'b');
  expect(
    await tree.succeed([needing('first', 'local-a', 'grep one /usr/share/local-a/note; touch /tmp/left "$HOME/left"')]),
  ).toContain('1 package, installed');
  expect(
    await tree.succeed([
      needing('second', 'make local-a', 'test ! -e /tmp/left -a ! -e "$HOME/left" -a ! -e /build/first-1.0'),
    ]),
  ).toContain('1 package, cached');
  await tree.succeed([needing('third', 'local-b', 'test ! -e /usr/share/local-a')]);
  await publish('local-a', 'two');
  expect(await tree.succeed([needing('first', 'local-a', 'grep two /usr/share/local-a/note')])).toContain(
    '1 package, installed',
  );
  expect(entries('layers')).toHaveLength(3);
});

test('past the size limit, the least recently used layers go', async () => {
  await tree.succeed([needing('third', 'local-b')]);
  const size = (await tree.json(['cache'])).bytes.layers;
  await tree.succeed([tree.textSwirl('no-needs')], { SWIRLBUILD_LAYER_CACHE_SIZE: `${Math.round(size / 2)}` });
  expect(entries('layers').map((id) => fs.existsSync(`${tree.store}/layers/${id}/rootfs/usr/share/local-b`))).toEqual([
    true,
  ]);
});

test('downloaded packages are cached, so --offline can even make a layer; with the mirror down a build only warns', async () => {
  const swirl = needing('wants-ed', 'ed', 'command -v ed');
  await tree.succeed([swirl]);
  await tree.succeed(['clean', 'layers']);
  const proxy = await servePages({});
  const noMirror = { http_proxy: proxy.url, https_proxy: proxy.url, SWIRLBUILD_REFRESH_AFTER: '0' };
  expect(await tree.succeed(['--offline', swirl], noMirror)).toContain('installed');
  expect(await tree.fail(['--offline', needing('wants-bc', 'bc')], noMirror)).toContain('without --offline');
  expect(proxy.requests).toEqual([]);
  proxy.stop();
  expect(await tree.succeed([swirl], { SWIRLBUILD_MIRROR: proxy.url })).toMatch(
    /warning: cannot reach the mirror.*going on with the cached root/,
  );
});

test('a layer grows from the largest one that it includes, and gives the root that a fresh one does', async () => {
  // Logs and ldconfig's own notes hold the time. The build's directories are not the layer's.
  const probe = `find / -xdev \\( -path /build -o -path /tmp -o -path /var/log -o -path /var/cache -o -path /proc -o -path /sys -o -path /dev -o -path /run \\) -prune \\
    -o -type f -readable ! -name '*-old' ! -path '/usr/*' ! -name '_srv_swirlbuild_*' -exec md5sum {} + -o -printf '%p %y %m %u %g %l\\n' 2>/dev/null | sort >root.txt
    apt-mark showauto >>root.txt`;
  const rootOf = async (needs, summary) => {
    expect(await tree.succeed([needing('grows', needs, probe)])).toContain(summary);
    return read(unpack(tree.deb('grows')), 'usr/share/grows/root.txt');
  };
  await rootOf('ed', 'cached');
  await rootOf('ed bc', 'grown');
  const grown = await rootOf('ed bc dc', 'grown');
  expect(grown).toContain('/usr/bin/dc');

  // Without the layer below it, a layer is of no use.
  const lowest = entries('layers').find((id) => fs.existsSync(`${tree.store}/layers/${id}/rootfs/usr/share/doc/ed`));
  sh([...privileged, 'rm', '-rf', `${tree.store}/layers/${lowest}`]);
  expect(await rootOf('ed bc dc', 'installed')).toBe(grown);
});

test('a layer is made anew where the order of installing shows', async () => {
  for (const name of ['user-a', 'user-b']) {
    const directory = writeFiles(temporaryDirectory(), {
      'DEBIAN/control': `Package: ${name}\nVersion: 1\nArchitecture: all\nMaintainer: A <a@example.org>\nDescription: d\n`,
      'DEBIAN/postinst': `#!/bin/sh\necho ${name} >>/etc/shared-list\n`,
    });
    sh(['dpkg-deb', '--root-owner-group', '--build', directory, `${directory}.deb`]);
    await tree.succeed(['repo', 'add', `${directory}.deb`]);
  }
  await tree.succeed([needing('ordered', 'user-a')]);
  expect(await tree.succeed([needing('ordered', 'user-a user-b')])).toContain('2 packages, installed');
  expect(sh('cat logs/ordered_*', { cwd: tree.root })).toContain('matters for /etc/shared-list');
});

test('kept trees stay within their limit', async () => {
  const trees = async () => (await tree.json(['cache'])).bytes.trees;
  await tree.succeed([tree.sourceSwirl('kept-one', MAKE_PROJECT)]);
  const one = await trees();
  expect(one).toBeGreaterThan(0);
  await tree.succeed([tree.sourceSwirl('kept-two', MAKE_PROJECT)], {
    SWIRLBUILD_TREE_CACHE_SIZE: `${Math.round(one * 1.9)}`,
  });
  expect(entries('trees')).toEqual([expect.stringMatching(/^kept-two_/)]);
});

test('the base follows its sources: when a package has gone, when old, and under a running build', async () => {
  // An extra source stands in for a mirror that changes.
  const mirror = temporaryDirectory();
  const offer = (name, version, content) => {
    sh(`rm -f ${name}_*`, { cwd: mirror });
    makeDeb(mirror, name, version, { content });
    return tree.succeed(['repoupdate', mirror]);
  };
  await offer('moving', '1');
  const server = await serveDirectory(mirror);
  writeFiles(tree.root, { 'swirlbuild.yaml': `extra-sources:\n  - deb [trusted=yes] ${server.url} ./\n` });
  await tree.succeed(['clean', 'roots']);
  expect(await tree.succeed([tree.textSwirl('no-needs')])).toContain('creating the');
  const [firstBase] = entries('bases');

  await offer('moving', '2');
  const swirl = needing('follows', 'moving', 'grep "moving 2" /usr/share/moving/note');
  expect(await tree.succeed([swirl])).toContain('no longer has a package');
  expect(await tree.succeed([swirl])).not.toContain('checking');
  expect(await tree.succeed([swirl], { SWIRLBUILD_REFRESH_AFTER: '1s' })).toMatch(
    /checking the .* for updates[^]*cached/,
  );

  // Of the same length, so that only the hash tells them apart.
  await offer('moving', '2', 'moving B');
  await tree.succeed(['--refresh', needing('follows', 'moving', 'grep "moving B" /usr/share/moving/note')]);

  const waiting = tree.start([
    '-v',
    needing(
      'waits',
      'moving',
      'echo waiting; until test -e /srv/swirlbuild/go; do sleep 0.2; done; test ! -e /usr/share/eatmydata; gcc --version',
    ),
  ]);
  let said = '';
  waiting.stdout.on('data', (text) => (said += text));
  await until(() => said).toMatch(/^waiting/m);
  await offer('eatmydata', '999');
  expect(
    await tree.succeed(['--refresh', needing('updated', 'moving', 'grep 999 /usr/share/eatmydata/note')]),
  ).toContain('installed');
  expect(entries('bases')).toHaveLength(2);
  writeFiles(tree.root, { 'repository/go': '' });
  expect((await waiting).exitCode).toBe(0);
  await tree.succeed([tree.textSwirl('no-needs')]);
  expect(entries('bases')).toHaveLength(1);
  expect([...entries('bases'), ...entries('layers')].filter((id) => id.startsWith(firstBase))).toEqual([]);

  // apt never downgrades, so a base with a package that its source has withdrawn is made anew.
  sh('rm eatmydata_*', { cwd: mirror });
  await tree.succeed(['repoupdate', mirror]);
  expect(
    await tree.succeed(['--refresh', needing('withdrawn', 'moving', 'test ! -e /usr/share/eatmydata/note')]),
  ).toMatch(/eatmydata in the .* root has been replaced or withdrawn/);

  // As a cleaner of old files would.
  sh([...privileged, 'find', `${tree.store}/layers`, '-type', 'f', '-delete']);
  expect(await tree.succeed([needing('withdrawn', 'moving', 'cat /usr/share/moving/note')])).toContain('installed');
});

test('cache shows sizes, and clean frees what is chosen and nothing else', async () => {
  const sizes = async () => (await tree.json(['cache'])).bytes;
  expect(await tree.succeed(['cache'])).toMatch(/^roots +\d+\.\d [MG]iB/m);
  const before = await sizes();
  await tree.succeed(['clean', '--all', '--dry-run']);
  await tree.succeed(['clean', 'logs', '--distfiles']);
  expect(await sizes()).toEqual({ ...before, logs: 0, distfiles: 0 });
  await tree.succeed(['clean', 'all']);
  expect(Object.values(await sizes())).toEqual([0, 0, 0, 0, 0, 0, 0, 0]);
  expect(read(tree.path('repository/Packages'))).toContain('Package: follows');
});
