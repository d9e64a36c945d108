// Downloads behave as curl's do.
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:https';
import { describe, expect, onTestFinished, test } from 'vitest';
import { onHost } from '../support/host.js';
import { basic, serve } from '../support/server.js';
import { archive, buildfile, read, sh, temporaryDirectory, Tree, writeFiles } from '../support/tree.js';

const tarball = fs.readFileSync(archive({ a: 'a' }));
const serveTarball = () => serve((_, response) => response.end(tarball));
const clean = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) => /_proxy$|^SSL_CERT|^CURL_/i.test(name))
    .map((name) => [name, undefined]),
);

function treeFor(url, home = {}) {
  const tree = new Tree({
    ...clean,
    no_proxy: undefined,
    SWIRLBUILD_CACHE: temporaryDirectory(),
    HOME: writeFiles(temporaryDirectory(), home),
  });
  tree.swirl('demo', { build: buildfile('demo', `SOURCE='${url}'`) });
  return tree;
}
const CHECKSUM = ['swirls/demo', 'checksum'];

async function serveTls() {
  const cwd = temporaryDirectory();
  sh(
    'openssl req -x509 -newkey ed25519 -nodes -keyout key -out cert -subj /CN=own -addext subjectAltName=IP:127.0.0.1',
    { cwd },
  );
  const server = createServer({ key: read(cwd, 'key'), cert: read(cwd, 'cert') }, (_, response) =>
    response.end(tarball),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `https://127.0.0.1:${server.address().port}/demo.tgz`, certificate: `${cwd}/cert` };
}

test.each([
  [{ http_proxy: 'BARE' }, true],
  [{ ALL_PROXY: 'URL' }, true],
  [{ HTTP_PROXY: 'URL' }, false],
  [{ https_proxy: 'URL' }, false],
  [{ http_proxy: 'URL', NO_PROXY: 'other, 127.0.0.0/8' }, false],
  [{ all_proxy: 'URL', no_proxy: '*' }, false],
])('with %o, plain HTTP goes through the proxy: %s', async (variables, isProxied) => {
  const [origin, proxy] = [await serveTarball(), await serveTarball()];
  const spelt = { URL: proxy.url, BARE: proxy.url.slice('http://'.length) };
  await treeFor(`${origin.url}/demo.tgz`).succeed(
    CHECKSUM,
    Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, spelt[value] ?? value])),
  );
  expect([proxy.requests.length, origin.requests.length]).toEqual(isProxied ? [1, 0] : [0, 1]);
});

describe('certificates', () => {
  test('an unknown one is refused, with the remedy', async () =>
    expect(await treeFor((await serveTls()).url).fail(CHECKSUM)).toMatch(/not trusted[^]*update-ca-certificates/));

  test.each(['CURL_CA_BUNDLE', 'SSL_CERT_FILE', 'NODE_EXTRA_CA_CERTS'])(
    '%s counts, and http_proxy is not for HTTPS',
    async (name) => {
      const [{ url, certificate }, proxy] = [await serveTls(), await serveTarball()];
      await treeFor(url).succeed(CHECKSUM, { [name]: certificate, http_proxy: proxy.url });
      expect(proxy.requests).toEqual([]);
    },
  );

  test("the system's count", async () => {
    const { url, certificate } = await serveTls();
    const { exitCode, all } = await onHost(treeFor(url), '$B swirls/demo checksum', {
      files: { '/etc/ssl/certs/ca-certificates.crt': read(certificate) },
    });
    expect(exitCode, all).toBe(0);
  });
});

describe('a login', () => {
  async function privateSite() {
    const other = await serveTarball();
    const site = await serve((request, response) => {
      if (request.headers.authorization !== basic('ada:made up')) return response.writeHead(401).end('who?');
      response
        .writeHead(302, {
          location:
            request.url === '/demo.tgz' ? `${site.url}/next` : `${other.url.replace('127.0.0.1', 'localhost')}/file`,
        })
        .end();
    });
    return { url: `${site.url}/demo.tgz`, other };
  }

  test.each(['the URL', '.netrc', '.curlrc'])(
    'in %s follows a redirect within the site, and not one out of it',
    async (place) => {
      const { url, other } = await privateSite();
      const home = {
        '.netrc': { '.netrc': 'machine 127.0.0.1 login ada password "made up"\n' },
        '.curlrc': {
          '.curlrc': 'user = "ada:made up"\ninclude\ncompressed\nverbose\nfail\n-w "%{time_total}"\n-C -\n',
        },
      }[place];
      const tree = treeFor(home ? url : url.replace('//', '//ada:made%20up@'), home);
      await tree.succeed(CHECKSUM);
      expect(fs.readFileSync(tree.path('distfiles/demo-1.0/demo.tgz'))).toEqual(tarball);
      expect(other.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
    },
  );

  test('that is missing is asked for', async () =>
    expect(await treeFor((await privateSite()).url).fail(CHECKSUM)).toMatch(/401[^]*~\/.netrc/));
});

test('a .curlrc that saves under the remote name does no harm', async () => {
  const tree = treeFor(`${(await serveTarball()).url}/demo.tgz`, { '.curlrc': 'remote-name\n' });
  await tree.succeed(CHECKSUM);
  expect(fs.readFileSync(tree.path('distfiles/demo-1.0/demo.tgz'))).toEqual(tarball);
});

test('without curl, a script still downloads', async () => {
  const server = await serve((request, response) =>
    response
      .writeHead(request.headers.authorization === basic('ada:madeup') ? 200 : 404, {
        'content-length': tarball.length,
      })
      .end(tarball),
  );
  const run = (tree) =>
    onHost(tree, 'for curl in $(which -a curl); do mount --bind /dev/null $curl; done; $B swirls/demo checksum');
  expect((await run(treeFor(`${server.url}/demo.tgz`))).all).toContain('the server answered 404');
  const tree = treeFor(`${server.url.replace('//', '//ada:madeup@')}/demo.tgz`);
  expect((await run(tree)).all).toContain('Wrote');
  expect(fs.readFileSync(tree.path('distfiles/demo-1.0/demo.tgz'))).toEqual(tarball);
});

test('a site that is 300 ms away, and has an IPv6 address without a route, is reached', async () => {
  // In a network namespace of its own, a tun device hands each packet back late, with the addresses swapped.
  const cwd = writeFiles(temporaryDirectory(), {
    'demo.tgz': tarball,
    'link.pl': `open my $tun, '+<', '/dev/net/tun' or die; my $request = pack 'a16 s x22', 'far', 0x1001; ioctl $tun, 0x400454ca, $request or die;
      system 'ip link set lo up; ip address add 10.9.0.1/24 dev far; ip link set far up'; $SIG{CHLD} = 'IGNORE'; open my $ready, '>', 'ready';
      while (sysread $tun, my $packet, 65536) {
        next if ord($packet) >> 4 != 4 or fork;
        select undef, undef, undef, 0.15; substr($packet, 12, 8) = substr($packet, 16, 4) . substr($packet, 12, 4); syswrite $tun, $packet; exit;
      }`,
    'serve.cjs': `require('http').createServer((_, r) => r.end(require('fs').readFileSync('demo.tgz'))).listen(80, '10.9.0.1', () => require('fs').writeFileSync('up', ''))`,
  });
  const script = `cd ${cwd}; perl link.pl & until [ -e ready ]; do kill -0 $!; sleep 0.1; done; node serve.cjs & until [ -e up ]; do kill -0 $!; sleep 0.1; done; $B swirls/demo checksum`;
  const { exitCode, all } = await onHost(treeFor('http://far.test/demo.tgz'), script, {
    files: { '/etc/hosts': '10.9.0.2 far.test\nfd00::2 far.test\n' },
    flags: ['--net', '--pid', '--fork', '--mount-proc'],
  });
  expect(exitCode, all).toBe(0);
});

describe('git', () => {
  function repository(files) {
    const cwd = writeFiles(temporaryDirectory(), files);
    sh('git init -q; git add .; git -c user.name=t -c user.email=t@example.org commit -qm one; git tag v1', { cwd });
    return cwd;
  }

  test.each(['core.sshCommand', 'GIT_SSH'])('runs the ssh command in %s', async (setting) => {
    const ssh = `${writeFiles(temporaryDirectory(), { mine: '#!/bin/sh\nfor last; do :; done\nexec sh -c "$last"\n' })}/mine`;
    const gitconfig = `[ssh]\nvariant = ssh\n[core]\n${setting === 'GIT_SSH' ? '' : `sshCommand = ${ssh}`}\n`;
    const tree = treeFor(`git+ssh://127.0.0.1:9${repository({ a: 'a' })}#tag=v1`, { '.gitconfig': gitconfig });
    expect(await tree.succeed(CHECKSUM, { GIT_SSH: setting === 'GIT_SSH' ? ssh : undefined })).toContain('SHA512');
  });

  test("LFS pointers get a warning, also in a forge's archive", async () => {
    const files = {
      'art/logo.png': `version https://git-lfs.github.com/spec/v1\noid sha256:${'0'.repeat(64)}\nsize 9\n`,
      short: 'x'.repeat(130),
    };
    for (const url of [`git+file://${repository(files)}#tag=v1`, `file://${archive(files)}`])
      expect((await treeFor(url).prepare('swirls/demo')).output).toContain(
        '1 Git LFS pointer in place of the content: art/logo.png.',
      );
  });
});
