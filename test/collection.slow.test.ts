import { expect, test } from 'vitest';
import { checkout, Tree } from './support/tree.js';

// What fits in the time of a test run: a patch, a Makefile, Python, the manuals and the quicker examples.
const SAMPLE = ['swirls/sl', 'swirls/tree', 'swirls/pdd', 'swirls/swirlbuild-docs', 'unmaintained-swirls/prebuilt'];

test('our swirls build and pass their tests', async () => {
  const output = await new Tree().succeed(['masstest', '--test', ...SAMPLE.map((swirl) => `${checkout}/${swirl}`)]);
  expect(output.match(/ tested$/gm)).toHaveLength(SAMPLE.length);
});
