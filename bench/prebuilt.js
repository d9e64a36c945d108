// A large ready-made program: our whole build against the packing alone. The program is this machine's Node.js.
import { mkdirSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { buildswirl, printTable, race, run, scratch, write, writeSwirl } from './support.js';

export default async function prebuilt() {
  const tree = join(scratch, 'tree');
  const inScratch = (command) => run(command, { cwd: scratch });
  mkdirSync(join(scratch, 'staged/usr/bin'), { recursive: true });
  const program = join(scratch, 'staged/usr/bin/large');
  await run(['cp', process.execPath, program]);
  const fields = 'Package: large\nVersion: 1\nArchitecture: all\nMaintainer: A <a@example.org>\nDescription: large\n';
  write(join(scratch, 'staged/DEBIAN/control'), fields);
  const swirl = writeSwirl(tree, 'large', `SOURCE=file://${program}\nKIND=prebuilt`);
  await buildswirl(tree, [swirl, 'checksum']);
  await buildswirl(tree, [swirl]);

  const packing =
    (form, ...options) =>
    () =>
      inScratch(['dpkg-deb', '--root-owner-group', `-Z${form}`, ...options, '--build', 'staged', `${form}.deb`]);
  const times = await race({
    xz: packing('xz'),
    zstd: packing('zstd', '-z9'),
    ours: () => buildswirl(tree, [swirl], { DEBUG_RMPKG: '1' }),
  });
  const ours = readdirSync(join(tree, 'repository')).find((name) => name.endsWith('.deb'));
  const megabytes = (path) => (statSync(path).size / 1e6).toFixed(0);
  const row = (label, key, path) => [label, times[key], times[key] / times.xz, megabytes(path)];
  printTable(`A program of ${megabytes(program)} MB`, [
    ['', 'seconds', 'ratio', 'MB'],
    row('`dpkg-deb` with xz, alone', 'xz', join(scratch, 'xz.deb')),
    row('**buildswirl, whole build**', 'ours', join(tree, 'repository', ours)),
    row('`dpkg-deb` with zstd, alone', 'zstd', join(scratch, 'zstd.deb')),
  ]);
}
