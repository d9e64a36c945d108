import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { forgeLink } from '../../src/source/forges.js';
import { factsFromUrl } from '../../src/author/new/from-url.js';
import { serveDirectory, servePages } from '../support/server.js';
import { archive, buildfile, read, sh, temporaryDirectory, Tree } from '../support/tree.js';

const links = (...names) => names.map((name) => `<a href="${name}">${name}</a>`).join('\n');

test.each([
  ['https://forge.example/me/foo/archive/refs/tags/v1.2.3.tar.gz', 'foo', '1.2.3', 'https://forge.example/me/foo'],
  [
    'https://forge.example/me/foo/releases/download/foo-1.2/foo-1.2-src.tar.xz',
    'foo',
    '1.2',
    'https://forge.example/me/foo',
  ],
  [
    'https://lab.example/a/b/foo/-/archive/2.0-rc1/foo-2.0-rc1.tar.bz2',
    'foo',
    '2.0-rc1',
    'https://lab.example/a/b/foo',
  ],
  [
    'https://forge.example/me/foo/releases/download/%40me%2Ffoo%402.6.1/foo-linux-x64',
    'foo',
    '2.6.1',
    'https://forge.example/me/foo',
  ],
  [
    'https://forge.example/me/foo/releases/download/cli%2Fv1.9.4/foo.tar.gz',
    'foo',
    '1.9.4',
    'https://forge.example/me/foo',
  ],
  ['https://hut.example/~me/foo/refs/download/v3/foo-3.tar.gz', 'foo', '3', 'https://hut.example/~me/foo'],
  ['git+https://forge.example/me/foo.git#tag=v1.0', 'foo', '1.0', 'https://forge.example/me/foo'],
  ['https://h.example/pub/dos2unix-7.4.3.tar.gz', 'dos2unix', '7.4.3', undefined],
  ['https://h.example/x264-tools_2024-01-05.orig.tar.xz', 'x264-tools', '2024-01-05', undefined],
  ['https://h.example/p/foo/1.2/foo.zip/download', 'foo', '1.2', undefined],
])('%s is %s %s', (url, name, version, repository) => {
  expect(factsFromUrl(url)).toMatchObject({ name, version });
  expect(forgeLink(url)?.repository.replace(/\.git$/, '')).toBe(repository);
});

test('outdated reads listings, tags and chosen pages, skips pre-releases and hashes, and outlives a dead site', async () => {
  const site = await servePages({
    '/pub/': links(
      'foo-1.9.tar.gz',
      'foo-1.10.tar.gz',
      'foo-1.11-rc1.tar.gz',
      'foo-2.0beta.tar.gz',
      'foo-9abc123.tar.gz',
      'foo-1234567.tar.gz',
      'libfoo-7.0.tar.gz',
      'foo-8.0.tar.gz.sig',
    ),
    '/dirs/': links('1.0/', '1.2/', '../'),
    '/news': 'Release 4.1 is out, after Release 4.0',
  });
  const dead = await servePages({});
  dead.stop();
  const forge = temporaryDirectory();
  sh(
    `git init -q work; cd work; git -c user.name=t -c user.email=t@example.org commit -q --allow-empty -m one
      for tag in v1.0 v1.9 v1.10 v2.0-alpha1 other-5.0 v20200101; do git tag $tag; done
      git clone -q --bare . ../me/foo; git -C ../me/foo update-server-info`,
    { cwd: forge },
  );
  const git = await serveDirectory(forge);

  const tree = new Tree();
  const swirls = {
    listing: `SOURCE=${site.url}/pub/foo-$VERSION.tar.gz`,
    current: `VERSION=1.10 SOURCE=${site.url}/pub/foo-1.10.tar.gz`,
    directories: `SOURCE=${site.url}/dirs/$VERSION/foo-$VERSION.tgz`,
    tags: `SOURCE=${git.url}/me/foo/archive/refs/tags/v$VERSION.tar.gz`,
    git: `SOURCE=git+${git.url}/me/foo#tag=v$VERSION`,
    watched: `SOURCE=${dead.url}/foo.tgz WATCH_URL=${site.url}/news WATCH_PATTERN='Release ([0-9.]+)'`,
    dead: `SOURCE=${dead.url}/foo-$VERSION.tgz`,
    hooked: 'download() { :; }',
  };
  for (const [name, variables] of Object.entries(swirls)) tree.swirl(name, { build: buildfile(name, variables) });
  expect(
    Object.fromEntries(
      (await tree.json(['outdated'])).swirls.map(({ name, newest, state }) => [name, `${state} ${newest}`]),
    ),
  ).toEqual({
    listing: 'outdated 1.10',
    current: 'current 1.10',
    directories: 'outdated 1.2',
    tags: 'outdated 1.10',
    git: 'outdated 1.10',
    watched: 'outdated 4.1',
    dead: 'failed null',
    hooked: 'unknown null',
  });
  expect(await tree.fail(['outdated'])).toMatch(/swirls\/listing +1.0 +1.10 +outdated/);
});

describe('bump', () => {
  async function setUp(encoding) {
    const site = await servePages({
      '/': links('foo-1.0.tar.gz', 'foo-1.1.tar.gz'),
      '/foo-1.1.tar.gz': fs.readFileSync(archive({ a: 'new' })),
    });
    const text = (version, revision) =>
      Buffer.from(
        `${encoding === 'utf16le' ? '\ufeff' : ''}# café, VERSION=1.0\nOLD_VERSION=1.0\nPKGNAME=foo\nVERSION="${version}"  # keep me\nREVISION=${revision}\nDESCRIPTION=x HOMEPAGE= LICENSE=a\nSOURCE=${site.url}/foo-$VERSION.tar.gz\n`.replaceAll(
          '\n',
          '\r\n',
        ),
        encoding,
      );
    const tree = new Tree();
    const swirl = tree.swirl('foo', { build: text('1.0', 7), checksum: 'old' });
    return { tree, swirl, text, build: () => fs.readFileSync(tree.path(swirl, 'build')) };
  }

  test.each(['latin1', 'utf16le'])('moves to the newest and keeps every other byte (%s)', async (encoding) => {
    const { tree, swirl, text, build } = await setUp(encoding);
    await tree.succeed(['bump', swirl]);
    expect(build()).toEqual(text('1.1', 1));
    expect((await tree.prepare(swirl)).output).not.toContain('checksum');
    expect(await tree.succeed(['bump', swirl])).toContain('already at 1.1');
  });

  test('changes nothing on failure', async () => {
    const { tree, swirl, text, build } = await setUp('latin1');
    expect(await tree.fail(['bump', swirl, '9.9'])).toContain('404');
    await tree.fail(['bump', swirl, '1; reboot'], {}, 2);
    expect([build(), read(tree.path(swirl, 'checksum'))]).toEqual([text('1.0', 7), 'old']);
    expect(
      await tree.fail(['bump', tree.swirl('fixed', { build: buildfile('fixed', 'SOURCE=file:///a-1.0.tgz') }), '2']),
    ).toContain('does not follow VERSION');
  });
});
