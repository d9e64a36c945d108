// A rebuild after an edit of the packaging, and what keeping the tree for it costs.
import { appendFileSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { readyRoot } from './rivals.js';
import { buildswirl, checkout, geometricMean, printTable, race, run, scratch, sourcePackage } from './support.js';

const tree = join(scratch, 'tree');
const NAMES = ['jo', 'cmatrix', 'hello'];

async function measure(name) {
  const swirl = join(tree, 'swirls', name);
  cpSync(join(checkout, 'swirls', name), swirl, { recursive: true });
  const floor = await readyRoot(name, await sourcePackage(tree, name, swirl));
  let revision = 1;
  const build = (env) => {
    appendFileSync(join(swirl, 'build'), `REVISION=${++revision}\nDESCRIPTION="edit ${revision}"\n`);
    return buildswirl(tree, [swirl], { SWIRLBUILD_CCACHE: '0', ...env });
  };
  // For its layer.
  await buildswirl(tree, [swirl]);
  const contenders = {
    // Until it is configured, hello's GNUmakefile refuses to clean.
    floor: () => floor.build(name === 'hello' ? '--no-pre-clean' : ''),
    plain: () => build({ SWIRLBUILD_RESUME: '0' }),
    keeping: () => build(),
    async resumed() {
      if (!(await build()).includes('resumed')) throw new Error(`${name} did not resume`);
    },
  };
  const times = await race(contenders, {
    async before(contender) {
      if (contender === 'floor') await floor.unpack();
      if (contender === 'keeping') await buildswirl(tree, ['clean', 'trees']);
      await run(['sync']);
    },
  });
  console.error(name, times);
  return times;
}

export default async function resuming() {
  const results = [];
  for (const name of NAMES) results.push(await measure(name));
  const row = (label, key, against) => [
    label,
    ...results.map((times) => times[key]),
    against
      ? `${geometricMean(results.map((times) => times[key] / times[against])).toFixed(3)} of the ${against === 'floor' ? 'floor' : 'row above'}`
      : '',
  ];
  printTable('Resuming, in seconds', [
    ['', ...NAMES, ''],
    row('floor', 'floor'),
    row('**rebuild after a packaging edit**', 'resumed', 'floor'),
    row('clean build, resuming off', 'plain', 'floor'),
    row('clean build that keeps its tree', 'keeping', 'plain'),
  ]);
}
