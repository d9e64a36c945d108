// A large ready-made program: our whole build against the packing alone. The program is this machine's Node.js.
import { existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import {
  buildswirl,
  home,
  hostSources,
  printTable,
  privateApt,
  race,
  run,
  scratch,
  write,
  writeSwirl,
} from './support.js';

/** From Debian 13, where it needs nothing but the C library. */
async function fetchNfpm() {
  const directory = join(home, 'nfpm');
  if (!existsSync(join(directory, 'usr/bin/nfpm'))) {
    const apt = await privateApt(directory, [(await hostSources())[0].replace(/\S+ main$/, 'trixie main')]);
    await run([...apt, 'download', 'nfpm'], { cwd: directory });
    await run('dpkg-deb -x nfpm_*.deb .', { cwd: directory });
  }
  return join(directory, 'usr/bin/nfpm');
}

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

  const nfpm = await fetchNfpm();
  const withNfpm = (form) => {
    const contents = [{ src: program, dst: '/usr/bin/large' }];
    const settings = {
      name: 'large',
      version: '1',
      maintainer: 'A <a@example.org>',
      contents,
      deb: { compression: form },
    };
    write(join(scratch, `${form}.yaml`), JSON.stringify(settings));
    return () => inScratch([nfpm, 'package', '-f', `${form}.yaml`, '-t', `nfpm-${form}.deb`]);
  };
  const times = await race({
    xz: () => inScratch(['dpkg-deb', '--root-owner-group', '-Zxz', '--build', 'staged', 'xz.deb']),
    ours: () => buildswirl(tree, [swirl], { DEBUG_RMPKG: '1' }),
    gzip: withNfpm('gzip'),
    zstd: withNfpm('zstd'),
  });
  const ours = readdirSync(join(tree, 'repository')).find((name) => name.endsWith('.deb'));
  const megabytes = (path) => (statSync(path).size / 1e6).toFixed(0);
  const row = (label, key, path) => [label, times[key], times[key] / times.xz, megabytes(path)];
  printTable(`A program of ${megabytes(program)} MB`, [
    ['', 'seconds', 'ratio', 'MB'],
    row('`dpkg-deb` with xz, alone', 'xz', join(scratch, 'xz.deb')),
    row('**buildswirl, whole build**', 'ours', join(tree, 'repository', ours)),
    row('nfpm with gzip, its default', 'gzip', join(scratch, 'nfpm-gzip.deb')),
    row('nfpm with zstd', 'zstd', join(scratch, 'nfpm-zstd.deb')),
  ]);
}
