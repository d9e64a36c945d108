import fs from 'node:fs';
import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { onHost } from '../support/host.js';
import { treeWithOwnCache } from '../support/private-cache.js';
import { MAKE_PROJECT, rulesRunning } from '../support/programs.js';
import { basic, serve, servePages } from '../support/server.js';
import { archive, buildfile, filesIn, privileged, read, Tree, unpack, writeFiles } from '../support/tree.js';

const hooks = (tree, files) => writeFiles(tree.path('infrastructure/pbuilder/hooks'), files);

test("a build chooses neither the compiler of later builds, nor another project's objects", async () => {
  const tree = await treeWithOwnCache({ DEBUG_RMPKG: '1' });
  const [first, other] = [archive({ 'a.c': 'int a;\n' }), archive({ 'a.c': 'int a;\n' })];
  const build = (tarball, script) =>
    tree.succeed([
      tree.swirl('demo', { build: buildfile('demo', `SOURCE=file://${tarball}`), ...rulesRunning(script) }),
    ]);
  await build(first, 'echo "prefix_command = /bin/false" >$CCACHE_DIR/ccache.conf');
  await build(first, 'test -e $CCACHE_DIR/ccache.conf; cc -c a.c');
  await build(other, 'test ! -e $CCACHE_DIR/ccache.conf');
});

test('a build uses a proxy that wants a login, and never sees that login', async () => {
  const tree = new Tree();
  await tree.succeed([tree.textSwirl('warm-up', 'BUILD_DEPENDS=curl')]);
  const site = await servePages({ '/': 'reached' });
  const isAllowed = ({ headers }) => headers['proxy-authorization'] === basic('ada:MADEUP-proxy');
  const proxy = await serve((request, response) => response.writeHead(isAllowed(request) ? 200 : 407).end('proxied'));
  proxy.server.on('connect', (request, client) => {
    if (!isAllowed(request)) return client.end('HTTP/1.1 407 No\r\n\r\n');
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    client.pipe(connect(Number(new URL(site.url).port), '127.0.0.1')).pipe(client);
  });
  const probe = `test "$(curl -fsS ${site.url}) $(curl -fsS --proxytunnel ${site.url})" = "proxied reached"
    test "$(curl -sS -w '%{http_code}' --proxy "http://\${http_proxy#*@}" ${site.url})" = 407
    if grep -rs MADE.P /etc /proc/*/environ; then exit 1; fi`;
  const env = { http_proxy: proxy.url.replace('http://', 'ada:MADEUP-proxy@'), no_proxy: '' };
  await tree.succeed([tree.textSwirl('demo', 'BUILD_DEPENDS=curl', rulesRunning(probe))], env);
});

test("a hook that fails is named; one that runs 'apt update' finds an index, and no network when offline", async () => {
  const tree = new Tree();
  const swirl = tree.textSwirl('demo');
  hooks(tree, {
    D10lists: '#!/bin/sh\napt-get -o Dir::Etc::sourcelist=/dev/null update\n',
    D50mine: '#!/bin/sh\necho "my reason"; exit 3\n',
  });
  expect(await tree.fail([swirl])).toMatch(
    /the pbuilder hook infrastructure\/pbuilder\/hooks\/D50mine failed with status 3\n +\| my reason\n +It runs/,
  );

  const server = await servePages({});
  hooks(tree, { D50mine: `#!/bin/bash\nexec 3<>/dev/tcp/127.0.0.1/${new URL(server.url).port}\n` });
  expect(await tree.fail(['--offline', swirl])).toContain('D50mine failed');

  hooks(tree, { D50mine: '#!/bin/sh\n', C10mine: '#!/bin/sh\nexit 4\n' });
  expect(await tree.fail([tree.textSwirl('broken', '', rulesRunning('false'))])).toContain('the package did not build');
});

test('a package may be named like a file in debian/', async () => {
  const tree = new Tree();
  for (const name of ['files', 'rules']) {
    await tree.succeed([tree.sourceSwirl(name, MAKE_PROJECT)]);
    expect(filesIn(unpack(tree.deb(name)))).toEqual([
      'usr/bin/demo',
      `usr/share/doc/${name}/changelog.gz`,
      `usr/share/doc/${name}/copyright`,
    ]);
  }
  expect(await tree.fail([tree.textSwirl('control', '', rulesRunning('true'))])).toMatch(
    /cannot be named control[^]*PKGNAME/,
  );
});

test('an emptied /var/cache, and a cache that is mounted noexec and set-group-id, change nothing', async () => {
  const tree = await treeWithOwnCache({ DEBUG_RMPKG: '1' });
  if (privileged.length > 0) fs.symlinkSync(tree.store, `${tree.store}/../root-0`);
  const swirl = tree.sourceSwirl('demo', { ...MAKE_PROJECT, configure: '#!/bin/sh\n' });
  await tree.succeed([swirl]);
  const usual = read(tree.deb('demo'));
  const script = `mount -t tmpfs empty /var/cache; chmod g+s "$SWIRLBUILD_CACHE"/v1/*/work
    mount --bind "$SWIRLBUILD_CACHE" "$SWIRLBUILD_CACHE"; mount -o remount,bind,noexec,nosuid,nodev "$SWIRLBUILD_CACHE"; $B ${swirl}`;
  const { exitCode, all } = await onHost(tree, script);
  expect(exitCode, all).toBe(0);
  expect(read(tree.deb('demo'))).toBe(usual);
});
