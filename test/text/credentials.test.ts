import fc from 'fast-check';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { redact, Redactor, withoutCredentials } from '../../src/text/credentials.js';
import { serve } from '../support/server.js';
import { archive, buildfile, read, sh, temporaryDirectory, Tree } from '../support/tree.js';

test.each([
  ['https://SECRET@h/a.tgz', 'https://h/a.tgz'],
  ['git+https://ada:SE@CRET@h/a.git#tag=v1', 'git+https://h/a.git#tag=v1'],
  ['https://ada:SE/CRET@h/a.tgz', 'https://h/a.tgz'],
  ['ftp://ada:SECRET@h/a.tgz', 'ftp://h/a.tgz'],
  ['https://h/a.tgz?private_token=SECRET', 'https://h/a.tgz?private_token=***'],
  ['https://h/a.tgz?SECRET', 'https://h/a.tgz?***'],
  ['ada:SECRET@h/a.tgz', 'h/a.tgz'],
  ['https://h/a.tgz?X-Amz-Signature=SECRET&ref=v1&t=SECRET', 'https://h/a.tgz?X-Amz-Signature=***&ref=v1&t=***'],
  ...[
    'git+ssh://git@h/a.git#tag=v1',
    'https://h:8443/@scope/a.tgz',
    'https://h/?p=a.git;a=snapshot;h=0123abcd;sf=tgz',
    'https://h/get?new=1&release=stable&keyword=foo&what=a-1.tar.gz',
  ].map((url) => [url, url]),
])('%s is shown as %s', (url, shown) => expect(withoutCredentials(url)).toBe(shown));

test('however output is cut into pieces, it is redacted as a whole would be', () => {
  const text =
    "get 'https://ada:SECRET@h/a?token=SECRET&v=1': failed\nas ssh://git@h/a, a&key=b http://h:PORT/@a?keyboard=us\n";
  expect(redact(text)).toBe(text.replace('ada:SECRET@', '').replace('SECRET', '***'));
  const cuts = fc.array(fc.nat(text.length));
  fc.assert(
    fc.property(cuts, (places) => {
      const redactor = new Redactor();
      const edges = [0, ...places.sort((a, b) => a - b), text.length];
      const pieces = edges.slice(1).map((end, index) => redactor.push(text.slice(edges[index], end)));
      expect(pieces.join('') + redactor.flush()).toBe(redact(text));
    }),
    { seed: 1 },
  );
});

test('no credential of a swirl reaches its source package, log, report or any output', async () => {
  const tarball = fs.readFileSync(
    archive({ 'demo-1.0/vendor/.git/config': '[remote "origin"]\n\turl = https://MADEUP-1@h/a\n' }),
  );
  const server = await serve((request, response) =>
    request.url.includes('gone') || request.url.endsWith('/') ? response.writeHead(404).end() : response.end(tarball),
  );
  const base = server.url.replace('//', '//MADEUP-2@');
  const tree = new Tree({
    SWIRLBUILD_CACHE: temporaryDirectory(),
    SWIRLBUILD_PREFER_MIRRORS: undefined,
    FORGE_TOKEN: 'MADEUP-3',
  });
  const variables = (
    name,
  ) => `DESCRIPTION="see ${base}/" SOURCE="${base}/$FORGE_TOKEN/${name}-1.0.tar.gz?private_token=MADEUP-4&t=MADEUP-5"
    HOMEPAGE="${base}/" MIRRORS="${base}/gone/" EXTRA_SOURCES="${base}/extra?key=MADEUP-6"
    prebuild() { echo "$SOURCE"; echo "$FORGE_TOKEN" >&2; }`;
  const swirl = tree.swirl('demo', { build: buildfile('demo', variables('demo')) });
  const failing = tree.swirl('gone', { build: buildfile('gone', variables('gone')) });

  const { source, output } = await tree.prepare(swirl);
  expect(server.requests.map(({ url, headers }) => `${url} ${atob(headers.authorization.slice(6))}`)).toContain(
    '/MADEUP-3/demo-1.0.tar.gz?private_token=MADEUP-4&t=MADEUP-5 MADEUP-2:',
  );
  expect(read(source, 'debian/copyright')).toBe(`Source: ${server.url}/***/demo-1.0.tar.gz?private_token=***&t=***\n`);
  const commands = [
    ['info', swirl],
    ['info', swirl, '--json'],
    ['outdated', '--json'],
    [failing, 'checksum'],
    ['-v', failing],
    ['masstest', failing],
  ];
  const outputs = await Promise.all(commands.map(async (args) => (await tree.start(args)).all));
  expect([output, ...outputs].join('\n')).not.toContain('MADEUP');
  expect(
    sh(['sh', '-c', 'grep -rl MADEUP "$@" || :', 'sh', source, tree.path('logs'), tree.env.SWIRLBUILD_CACHE]),
  ).toBe('');
  expect(read(tree.path('logs/masstest/report.json'))).toContain('404');
  expect(fs.statSync(tree.path('distfiles/demo-1.0')).mode & 0o077).toBe(0);

  const made = await tree.succeed([
    '--offline',
    'new',
    `file://${archive({ a: 'a' }, 'fresh-1.0.tar.gz')}?token=MADEUP-7`,
  ]);
  expect([made.includes('MADEUP'), fs.statSync(tree.path('myswirls/fresh/build')).mode & 0o077]).toEqual([false, 0]);
});
