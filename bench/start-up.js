import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { buildswirl, checkout, launcher, printTable, race, scratch, writeTextSwirl } from './support.js';

export default async function startUp() {
  const tree = join(scratch, 'tree');
  const swirl = writeTextSwirl(tree, 'text');
  await buildswirl(tree, [swirl]);
  const start =
    (program, ...args) =>
    () => {
      if (spawnSync(program, args, { stdio: 'ignore' }).status !== 0) throw new Error(`${program} failed`);
    };
  const times = await race(
    {
      '`node -e 0`': start('node', '-e', '0'),
      '`--help`': start(launcher, '--help'),
      '"already built"': start(launcher, '--root', tree, swirl),
      '"already built", installed copy': start(join(checkout, 'dist/js/main.cjs'), '--root', tree, swirl),
    },
    { runs: 101 },
  );
  const [floor] = Object.values(times);
  printTable('Start-up', [
    ['', 'ms', 'times Node'],
    ...Object.entries(times).map(([name, time]) => [name, (time * 1000).toFixed(0), time / floor]),
  ]);
}
