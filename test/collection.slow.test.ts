import { expect, test } from 'vitest';
import { checkout, Tree } from './support/tree.js';

// What fits in the time of a test run: a patch, a Makefile, Python, the manuals and two examples.
// The checksum of node-program also shows that locked dependencies are still packed as users' checksum files expect.
const SAMPLE = [
  'swirls/sl',
  'swirls/tree',
  'swirls/pdd',
  'swirls/swirlbuild-docs',
  'unmaintained-swirls/prebuilt',
  'unmaintained-swirls/node-program',
];

test('our swirls build and pass their tests, and no check warns', async () => {
  const output = await new Tree().succeed(['masstest', '--test', ...SAMPLE.map((swirl) => `${checkout}/${swirl}`)]);
  expect(output.match(/ tested$/gm)).toHaveLength(SAMPLE.length);
  expect(output).not.toMatch(/^warning: .*\[[\w-]+\] /m);
});
