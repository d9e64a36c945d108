import { expect, test } from 'vitest';
import { PLAIN_C } from '../support/programs.js';
import { arch, read } from '../support/tree.js';
import { compiled, Upstream } from '../support/upstream.js';

const SPELLINGS = { amd64: 'x86_64', arm64: 'aarch64' };
const other = arch === 'amd64' ? 'arm64' : 'amd64';

test("a forge's page gives a swirl for each architecture, which checksum and bump cover and others skip", async () => {
  const upstream = new Upstream();
  const { tree, pages } = upstream;
  await upstream.serve();
  const program = compiled(PLAIN_C);
  const publish = (version) => {
    const assets = {
      [`widget-linux-${SPELLINGS[arch]}`]: program,
      [`widget-linux-${SPELLINGS[other]}`]: `for another machine, ${version}`,
      'widget-darwin-arm64': 'for another system',
      'checksums.txt': 'sums',
    };
    const path = (name) => `/ada/widget/releases/download/v${version}/${name}`;
    for (const [name, content] of Object.entries(assets)) pages[path(name)] = content;
    pages['/api/v1/repos/ada/widget/releases/latest'] = JSON.stringify({
      assets: Object.keys(assets).map((name) => ({ browser_download_url: upstream.url + path(name) })),
    });
  };
  const sums = () => read(tree.path('swirl/checksum')).trim().split('\n');

  publish('1.0');
  await tree.succeed(['new', '--prebuilt', `${upstream.url}/ada/widget`, 'swirl']);
  expect((await tree.json(['info', 'swirl'])).arches).toEqual(['amd64', 'arm64']);
  const before = sums();
  expect(before.map((line) => /\((.*)\)/.exec(line)[1])).toEqual(['widget-linux-aarch64', 'widget-linux-x86_64']);
  await upstream.works('widget | grep works');
  expect(upstream.installed('usr/bin/widget').equals(program)).toBe(true);

  expect(await tree.succeed(['--arch', 'i386', 'masstest', 'swirl'])).toMatch(/skipped.*amd64.*arm64/);

  publish('1.1');
  await tree.succeed(['bump', 'swirl', '1.1']);
  expect(sums()).toHaveLength(2);
  expect(sums().filter((line) => !before.includes(line))).toEqual([expect.stringContaining(SPELLINGS[other])]);
});
