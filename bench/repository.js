// Adding one package to a large repository, against indexing it all again.
import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Header } from 'tar';
import { buildswirl, printTable, race, run, scratch, seconds, write } from './support.js';

function tarball(path, content) {
  const header = new Header({ path, size: content.length, mode: 0o644, type: 'File', mtime: new Date(0) });
  header.encode();
  return gzipSync(Buffer.concat([header.block, content, Buffer.alloc(1536 - (content.length % 512))]), { level: 0 });
}

/** Written directly, as 20,000 runs of dpkg-deb would take most of the time. */
function deb(name, payload) {
  const control = `Package: ${name}\nVersion: 1.0-1\nArchitecture: all\nMaintainer: B <b@example.org>\nDepends: libc6 (>= 2.34), zlib1g\nDescription: for the benchmark\n${' A line of a long description, of about the usual length for one.\n'.repeat(5)}`;
  const members = {
    'debian-binary': Buffer.from('2.0\n'),
    'control.tar.gz': tarball('./control', Buffer.from(control)),
    'data.tar.gz': payload,
  };
  const member = ([file, bytes]) => [
    Buffer.from(`${file.padEnd(16)}${'0'.padEnd(12)}0     0     100644  ${String(bytes.length).padEnd(10)}\`\n`),
    bytes,
    Buffer.alloc(bytes.length % 2, '\n'),
  ];
  return Buffer.concat([Buffer.from('!<arch>\n'), ...Object.entries(members).flatMap(member)]);
}

async function measure(count, kibibytes) {
  const tree = join(scratch, 'tree');
  const repository = join(tree, 'repository');
  const payloads = kibibytes.map((size) => tarball('./data', randomBytes(size * 1024)));
  for (let index = 0; index < count; index++)
    write(join(repository, `p${index}_1.0-1_all.deb`), deb(`p${index}`, payloads[index % payloads.length]));
  const first = await seconds(() => buildswirl(tree, ['repoupdate']));
  const added = join(scratch, 'added.deb');
  const times = await race(
    {
      ours: () => buildswirl(tree, ['repo', 'add', added]),
      plain: () => run('apt-ftparchive packages . >/dev/null', { cwd: repository }),
    },
    { before: (_, round) => (write(added, deb(`added${round}`, payloads[0])), run(['sync'])) },
  );
  rmSync(tree, { recursive: true });
  const mean = kibibytes.reduce((sum, size) => sum + size) / kibibytes.length;
  return [
    String(count),
    `${mean.toFixed(0)} KiB`,
    times.ours,
    times.plain,
    (times.plain / times.ours).toFixed(1),
    first.toFixed(0),
  ];
}

export default async function repository() {
  // Skewed as real packages are: most are small, and a few hold most of the bytes.
  const realistic = [8, 15, 25, 40, 60, 100, 180, 350, 900, 3400];
  printTable('Adding one package, in seconds', [
    ['packages', 'mean size', '`repo add`', '`apt-ftparchive packages`', 'times faster', 'first `repoupdate`'],
    await measure(2000, realistic),
    await measure(20_000, [8, 15, 25, 40, 60]),
  ]);
}
