// The root for one more dependency, against the large layer below it.
import { join } from 'node:path';
import { buildswirl, median, phaseSeconds, printTable, run, RUNS, scratch, writeTextSwirl } from './support.js';

export default async function layers() {
  const tree = join(scratch, 'tree');
  const rootFor = async (needs) =>
    phaseSeconds(
      await buildswirl(tree, [writeTextSwirl(tree, 'needy', `BUILD_DEPENDS="${needs}"`)], { DEBUG_RMPKG: '1' }),
      'root',
    );
  const rounds = [];
  // The first round downloads the packages, and does not count.
  for (let round = 0; round <= RUNS; round++) {
    await buildswirl(tree, ['clean', 'layers']);
    await run('rm -rf "$SWIRLBUILD_CACHE"/v1/*/plans; sync');
    rounds.push([await rootFor('libgtk-3-dev'), await rootFor('libgtk-3-dev libjansson-dev')]);
  }
  const [whole, grown] = [0, 1].map((place) => median(rounds.slice(1).map((times) => times[place])));
  printTable('Layers, in seconds', [
    ['libgtk-3-dev', 'then libjansson-dev too', 'ratio'],
    [whole, grown, grown / whole],
  ]);
}
