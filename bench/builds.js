// Whole builds, against the floor and against the other clean-room builders.
import { join } from 'node:path';
import { classicPbuilder, readyRoot, tunedCowbuilder } from './rivals.js';
import {
  buildswirl,
  checkout,
  geometricMean,
  median,
  phaseSeconds,
  printTable,
  race,
  run,
  scratch,
  sourcePackage,
  withPeakMemory,
  writeTextSwirl,
} from './support.js';

const tree = join(scratch, 'tree');
// It takes as long as all the others together.
const WITH_CLASSIC = process.env.BENCH_CLASSIC !== '0';

async function measure(name, swirl, rivals) {
  const dsc = await sourcePackage(tree, name, swirl);
  const floor = await readyRoot(name, dsc);
  const rebuilds = [];
  const ours = (ccache) =>
    withPeakMemory(tree, [swirl], { DEBUG_RMPKG: '1', SWIRLBUILD_CCACHE: ccache, SWIRLBUILD_RESUME: '0' });
  const times = await race(
    {
      first: () => ours('1'),
      ccache: () => ours('1'),
      rebuild: async () => rebuilds.push(await ours('0')),
      floor: () => floor.build(),
      uncleaned: () => floor.build('--no-pre-clean'),
      cowbuilder: () => rivals.cowbuilder(dsc),
      ...(rivals.classic && { classic: () => rivals.classic(dsc) }),
    },
    {
      async before(contender) {
        if (contender === 'floor' || contender === 'uncleaned') await floor.unpack();
        if (contender === 'first')
          await buildswirl(tree, ['clean', 'layers', 'ccache']).then(() =>
            run('rm -rf "$SWIRLBUILD_CACHE"/v1/*/plans'),
          );
        await run(['sync']);
      },
    },
  );
  console.error(name, times);
  const phase = (step) => median(rebuilds.map(({ output }) => phaseSeconds(output, step)));
  return { name, times, phase, megabytes: Math.max(...rebuilds.map(({ megabytes }) => megabytes)) };
}

export default async function builds() {
  const swirls = {
    'one text file': writeTextSwirl(tree, 'text'),
    ...Object.fromEntries(['tree', 'jo', 'cmatrix'].map((name) => [name, join(checkout, 'swirls', name)])),
  };
  await buildswirl(tree, ['--refresh', swirls['one text file']]);
  const rivals = { cowbuilder: await tunedCowbuilder(), classic: WITH_CLASSIC && (await classicPbuilder()) };
  const results = [];
  for (const [name, swirl] of Object.entries(swirls))
    results.push({ ...(await measure(name.split(' ').at(-1), swirl, rivals)), name });

  const labels = {
    floor: 'floor: bare `dpkg-buildpackage -b`',
    uncleaned: 'the same with `--no-pre-clean`',
    rebuild: '**buildswirl, clean rebuild, ccache off**',
    ccache: 'buildswirl, clean rebuild, ccache on',
    first: 'buildswirl, first build',
    cowbuilder: 'tuned cowbuilder',
    ...(WITH_CLASSIC && { classic: '`pbuilder update`, then `build`' }),
  };
  const names = results.map(({ name }) => name);
  printTable('Builds, in seconds', [
    ['', ...names, 'times the floor'],
    ...Object.entries(labels).map(([key, label]) => [
      label,
      ...results.map(({ times }) => times[key]),
      geometricMean(results.map(({ times }) => times[key] / times.floor)),
    ]),
  ]);
  printTable('Phases of a rebuild with ccache off, in seconds', [
    ['', ...names],
    ...['download', 'extract', 'debian', 'source', 'root', 'build', 'publish'].map((step) => [
      step,
      ...results.map(({ phase }) => phase(step).toFixed(1)),
    ]),
    ['peak memory, MB', ...results.map(({ megabytes }) => megabytes.toFixed(0))],
  ]);
}
