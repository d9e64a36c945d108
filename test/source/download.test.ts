import { createHash, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { naturalName } from '../../src/source/file-names.js';
import { serve, servePages } from '../support/server.js';
import { archive, buildfile, read, sh, temporaryDirectory, Tree, writeFiles } from '../support/tree.js';

const tarball = fs.readFileSync(archive({ 'demo-1.0/data': randomBytes(50_000) }));
const line = (name, content = tarball) => `SHA512 (${name}) = ${createHash('sha512').update(content).digest('hex')}\n`;

function setUp(variables, files = {}) {
  const tree = new Tree({ SWIRLBUILD_CACHE: temporaryDirectory(), SWIRLBUILD_PREFER_MIRRORS: undefined });
  const swirl = tree.swirl('demo', { build: buildfile('demo', variables), ...files });
  const distdir = tree.path('distfiles/demo-1.0');
  return { tree, swirl, distdir, stored: () => fs.readdirSync(distdir).sort() };
}

async function checksumOf(handler, name = 'demo-1.0.tar.gz', env = {}) {
  const server = await serve(handler);
  const { tree, swirl } = setUp(`SOURCE=${server.url}/${name}`);
  await tree.succeed([swirl, 'checksum'], env);
  return { checksum: read(tree.path(swirl, 'checksum')), requests: server.requests };
}

test('checksum lists SOURCE and EXTRA_SOURCES in name order, fetched in parallel, and never overwrites', async () => {
  const waiting = [];
  const server = await serve((request, response) => {
    waiting.push(() => response.end(request.url.endsWith('.gz') ? tarball : request.url));
    if (waiting.length === 3) waiting.forEach((answer) => answer());
  });
  const { tree, swirl, stored } = setUp(
    `SOURCE=${server.url}/demo-1.0.tar.gz EXTRA_SOURCES="${server.url}/x/z.txt\n${server.url}/a.txt"`,
  );
  await tree.succeed([swirl, 'checksum']);
  expect(read(tree.path(swirl, 'checksum'))).toBe(
    line('a.txt', '/a.txt') + line('demo-1.0.tar.gz') + line('z.txt', '/x/z.txt'),
  );
  expect(await tree.fail([swirl, 'checksum'])).toContain('already exists');

  const { tmp, output } = await tree.prepare(swirl);
  expect([server.requests.length, stored()]).toEqual([3, ['a.txt', 'demo-1.0.tar.gz', 'z.txt']]);
  expect(fs.readdirSync(tmp).filter((name) => name.endsWith('.txt'))).toEqual([]);
  expect(output).not.toContain('warning');
});

describe('verification', () => {
  test('a mismatch stops before extraction and removes only the bad file', async () => {
    const pages = { '/demo-1.0.tar.gz': tarball };
    const server = await servePages(pages);
    const { tree, swirl, distdir, stored } = setUp(`SOURCE=${server.url}/demo-1.0.tar.gz`, {
      checksum: line('demo-1.0.tar.gz'),
    });
    writeFiles(distdir, { 'demo-1.0.tar.gz': 'tampered', other: 'stays' });
    const output = await tree.refuse(swirl);
    expect(output).toMatch(/checksum mismatch: demo-1.0.tar.gz[^]*expected/);
    expect([output.includes('extract'), stored()]).toEqual([false, ['other']]);
    pages['/demo-1.0.tar.gz'] = Buffer.from('also wrong');
    expect(await tree.refuse(swirl)).toContain('checksum mismatch');
    expect(stored()).toEqual(['other']);
    pages['/demo-1.0.tar.gz'] = tarball;
    await tree.prepare(swirl);
  });

  test('an unlisted download is an error, no checksum file a warning, and plain UTF-16 lines are read', async () => {
    const server = await servePages({ '/demo-1.0.tar.gz': tarball });
    const { tree, swirl } = setUp(`SOURCE=${server.url}/demo-1.0.tar.gz`, { checksum: line('demo-0.9.tar.gz') });
    expect(await tree.refuse(swirl)).toContain('checksum does not list demo-1.0.tar.gz');
    expect(server.requests).toHaveLength(0);
    fs.writeFileSync(
      tree.path(swirl, 'checksum'),
      Buffer.from(`\ufeff${line('x').slice(-129, -1).toUpperCase()}  demo-1.0.tar.gz\r\n`, 'utf16le'),
    );
    await tree.prepare(swirl);
    fs.writeFileSync(tree.path(swirl, 'checksum'), 'MD5 (demo-1.0.tar.gz) = 00\n');
    expect(await tree.refuse(swirl)).toContain('checksum:1: this is not a SHA-512');
    fs.rmSync(tree.path(swirl, 'checksum'));
    expect((await tree.prepare(swirl)).output).toContain('warning: no checksum file');
  });

  test('covers what a download hook stores', async () => {
    const { tree, swirl, stored } = setUp(
      'SOURCE=file:///f\ndownload() { echo "$CONTENT" >"$distdir/f"; mkdir "$srcdir"; }',
    );
    await tree.succeed([swirl, 'checksum'], { CONTENT: 'good' });
    await tree.prepare(swirl, { CONTENT: 'good' });
    expect(await tree.refuse(swirl, { CONTENT: 'bad' })).toContain('checksum mismatch');
    expect(stored()).toEqual([]);
  });
});

describe('never kept as a distfile:', () => {
  test.each([
    ['a 404 page', (_, response) => response.writeHead(404).end('gone'), /404 Not Found/],
    ['a web page with status 200', (_, response) => response.end('<!DOCTYPE html><p>Sign in'), /web page/],
    [
      'a cut-off body',
      (_, response) =>
        response
          .writeHead(200, { 'content-length': tarball.length })
          .write(tarball.subarray(0, 900), () => response.destroy()),
      /cut off/,
    ],
    ['a cut-off body of unknown length', (_, response) => response.end(tarball.subarray(0, 9000)), /damaged/],
    [
      'a redirect to a local file',
      (_, response) => response.writeHead(302, { location: 'file:///dev/null' }).end(),
      /refused a redirect/,
    ],
    ['a redirect loop', (_, response) => response.writeHead(302, { location: '/again' }).end(), /too many redirects/],
  ])('%s', async (_, handler, message) => {
    const server = await serve(handler);
    const { tree, swirl, stored } = setUp(`SOURCE=${server.url}/demo-1.0.tar.gz`);
    expect(await tree.fail([swirl, 'checksum'])).toMatch(message);
    expect([stored(), fs.readdirSync(tree.path(swirl))]).toEqual([[], ['build']]);
  });
});

describe('the published file is stored exactly, despite', () => {
  const expected = line('demo-1.0.tar.gz');

  test('a redirect, a passing error and a silence', async () => {
    const { checksum, requests } = await checksumOf(
      (request, response, count) => {
        if (count === 1) return response.writeHead(503).end();
        if (count === 2) return;
        return request.url === '/real' ? response.end(tarball) : response.writeHead(301, { location: 'real' }).end();
      },
      undefined,
      { SWIRLBUILD_DOWNLOAD_TIMEOUT: '0.5' },
    );
    expect([checksum, requests.length]).toEqual([expected, 4]);
  });

  test.each([true, false])('a broken transfer (server resumes: %s)', async (resumes) => {
    const { checksum, requests } = await checksumOf((request, response, count) => {
      const headers = { etag: '"v1"' };
      if (count === 1)
        return response
          .writeHead(200, { ...headers, 'content-length': tarball.length })
          .write(tarball.subarray(0, 20_000), () => setTimeout(() => response.destroy(), 300));
      if (!resumes) return response.end(tarball);
      const start = parseInt(request.headers.range.slice(6));
      response
        .writeHead(206, { ...headers, 'content-range': `bytes ${start}-${tarball.length - 1}/${tarball.length}` })
        .end(tarball.subarray(start));
    });
    expect([checksum, requests[1].headers.range, requests[1].headers['if-range']]).toEqual([
      expected,
      'bytes=20000-',
      '"v1"',
    ]);
  });

  test.each([
    ['a .tar.gz labelled as gzip-encoded', 'demo-1.0.tar.gz', tarball, tarball],
    ['a .tar.gz compressed once more', 'demo-1.0.tar.gz', gzipSync(tarball), tarball],
    ['a script compressed for the journey', 'run.sh', gzipSync('#!/bin/sh\n'), '#!/bin/sh\n'],
  ])('%s', async (_, name, body, published) => {
    const { checksum } = await checksumOf(
      (_, response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(body),
      name,
    );
    expect(checksum).toBe(line(name, published));
  });
});

test('downloads go through http_proxy, and not at all with --offline', async () => {
  const origin = await servePages({});
  const proxy = await serve((_, response) => response.end(tarball));
  const { tree, swirl } = setUp(`SOURCE=${origin.url}/demo-1.0.tar.gz`);
  expect(await tree.fail(['--offline', swirl, 'checksum'])).toContain('--offline forbids');
  await tree.succeed([swirl, 'checksum'], { http_proxy: proxy.url, no_proxy: '', NO_PROXY: '' });
  expect([origin.requests, proxy.requests.map(({ url }) => url)]).toEqual([[], [`${origin.url}/demo-1.0.tar.gz`]]);
});

describe('names', () => {
  test.each([
    ['https://h/my%20app-1.0.tar.gz', 'my app-1.0.tar.gz'],
    ['https://h/a.zip?token=x/y#top', 'a.zip'],
    ['https://h/p/file.tar.gz/download', 'file.tar.gz'],
    ['https://h/get.php?id=1&file=dir%2Fa.tgz', 'a.tgz'],
    ['https://h/..%2F..%2Fx', '.._.._x'],
  ])('%s gives %s', (url, name) => expect(naturalName(url)).toBe(name));

  test("the original's distfiles and checksum files still match, and its hooks find their files", async () => {
    const variables =
      'SOURCE="file:///absent/demo.tar.gz/download" EXTRA_SOURCES="file:///absent/a%20b?x=1"\nprebuild() { cp "$distdir/a%20b?x=1" extra; }';
    for (const files of [{ checksum: line('a%20b?x=1', 'extra') + line('download') }, {}]) {
      const { tree, swirl, distdir } = setUp(variables, files);
      writeFiles(distdir, { download: tarball, 'a%20b?x=1': 'extra' });
      expect(read((await tree.prepare(swirl)).source, 'extra')).toBe('extra');
    }
  });

  test('URLs with one base name are never confused, and name::URL chooses', async () => {
    const server = await servePages({ '/demo.tgz': tarball, '/a/v1': 'a', '/b/v1': 'b', '/c/v1': 'c' });
    const variables = (first) =>
      `SOURCE=${server.url}/demo.tgz EXTRA_SOURCES="${server.url}/${first}/v1 ${server.url}/b/v1\nmine::${server.url}/c/v1"`;
    const { tree, swirl, distdir, stored } = setUp(variables('a'));
    await tree.prepare(swirl);
    const contents = () =>
      stored()
        .filter((name) => name !== 'demo.tgz')
        .map((name) => `${name.replace(/^\w{8}-/, 'hash-')}=${read(distdir, name)}`)
        .sort();
    expect(contents()).toEqual(['hash-v1=b', 'mine=c', 'v1=a']);
    tree.swirl('demo', { build: buildfile('demo', variables('c')) });
    await tree.prepare(swirl);
    expect(contents()).toContain('v1=c');
  });
});

describe('MIRRORS', () => {
  async function withMirrors(files) {
    const server = await servePages({ '/wrong/demo-1.0.tar.gz': gzipSync('other'), '/good/demo-1.0.tar.gz': tarball });
    const paths = () => server.requests.map(({ url }) => url.split('/')[1]);
    return {
      paths,
      url: server.url,
      ...setUp(
        `SOURCE=${server.url}/dead/demo-1.0.tar.gz MIRRORS="${server.url}/wrong/demo-1.0.tar.gz\n${server.url}/good/"`,
        files,
      ),
    };
  }

  test.each([
    [undefined, ['dead', 'wrong', 'good']],
    ['1', ['wrong', 'good']],
  ])('are tried in order against the checksum (preferred: %s)', async (prefer, order) => {
    const { tree, swirl, paths } = await withMirrors({ checksum: line('demo-1.0.tar.gz') });
    await tree.prepare(swirl, { SWIRLBUILD_PREFER_MIRRORS: prefer });
    expect(paths()).toEqual(order);
  });

  test('serve no build without a checksum file, but serve the checksum command, which says so', async () => {
    const { tree, swirl, paths, url } = await withMirrors({});
    await tree.refuse(swirl);
    expect(paths()).toEqual(['dead']);
    expect(await tree.succeed([swirl, 'checksum'])).toContain(`came from ${url}/good/demo-1.0.tar.gz`);
  });
});

test('a git source, with its submodules, becomes the same tarball every time', async () => {
  const cwd = writeFiles(temporaryDirectory(), { 'main/run': '#!/bin/sh\n', 'sub/part': 'part\n' });
  const git = 'git -c user.name=t -c user.email=t@example.org -c protocol.file.allow=always';
  const commit = sh(
    `cd sub; git init -q; git add .; ${git} commit -qm one
     cd ../main; git init -q; ${git} submodule -q add ../sub; git add .; ${git} commit -qm one; git tag v1; git rev-parse HEAD
     echo later >run; ${git} commit -qam two`,
    { cwd },
  );
  const digests = [];
  for (const [reference, env] of [
    ['tag=v1', {}],
    [`commit=${commit}`, { TZ: 'Asia/Tokyo' }],
    [`commit=${commit.slice(0, 9)}`, {}],
  ]) {
    const { tree, swirl } = setUp(`SOURCE="git+file://${cwd}/main#${reference}"`);
    await tree.succeed([swirl, 'checksum'], env);
    digests.push(read(tree.path(swirl, 'checksum')).split(' = ')[1]);
    const { source } = await tree.prepare(swirl);
    expect([read(source, 'run'), read(source, 'sub/part'), fs.existsSync(`${source}/.git`)]).toEqual([
      '#!/bin/sh\n',
      'part\n',
      false,
    ]);
  }
  expect(new Set(digests).size).toBe(1);
  for (const [reference, message] of [
    ['branch=main', 'does not name a tag or a commit'],
    ['tag=v9', 'has no tag v9'],
  ]) {
    const { tree, swirl } = setUp(`SOURCE="git+file://${cwd}/main#${reference}"`);
    expect(await tree.refuse(swirl)).toContain(message);
  }
});
