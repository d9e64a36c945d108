import { join } from 'node:path';
import { buildswirl, printTable, race, run, scratch, writeTextSwirl } from './support.js';

async function planning(count) {
  const tree = join(scratch, `plan-${count}`);
  for (let index = 0; index < count; index++) {
    writeTextSwirl(
      tree,
      `s${index}`,
      `BUILD_DEPENDS="\n\tzlib1g-dev (>= 1)\n\t${index > 0 ? `s${Math.floor(index / 2)}` : ''}\n"`,
    );
  }
  const times = await race(
    {
      plan: () => buildswirl(tree, ['masstest', '--dry-run']),
      loop: () => run(['dash', '-c', 'for swirl in swirls/*; do (. "./$swirl/build"); done'], { cwd: tree }),
    },
    { runs: 5 },
  );
  return [String(count), times.plan, times.loop, times.plan / times.loop];
}

export default async function bulk() {
  printTable('Planning, in seconds', [
    ['swirls', '`masstest --dry-run`', 'dash loop', 'ratio'],
    await planning(1000),
    await planning(10_000),
  ]);

  const tree = join(scratch, 'eight');
  const [first] = Array.from({ length: 8 }, (_, index) => writeTextSwirl(tree, `s${index}`));
  await buildswirl(tree, [first]);
  const times = await race({
    serial: () => buildswirl(tree, ['masstest']),
    parallel: () => buildswirl(tree, ['masstest', '--jobs', '2']),
  });
  printTable('Eight small swirls, in seconds', [
    ['serial', '`--jobs 2`', 'ratio'],
    [times.serial, times.parallel, times.parallel / times.serial],
  ]);
}
