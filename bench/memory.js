import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { printTable, run, scratch, withPeakMemory, write, writeSwirl, writeTextSwirl } from './support.js';

export default async function memory() {
  const tree = join(scratch, 'tree');
  await run(
    'mkdir big-1; head -c 2G /dev/urandom >big-1/data; echo text >big-1/note; tar -cf big-1.tar big-1; rm -r big-1',
    { cwd: scratch },
  );
  const server = createServer((_, response) => createReadStream(join(scratch, 'big-1.tar')).pipe(response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const big = writeSwirl(tree, 'big', `SOURCE=http://127.0.0.1:${server.address().port}/big-1.tar`);
  write(join(big, 'debian/install'), 'note usr/share/big\n');
  write(join(big, 'checksum'), `${await run(['sha512sum', '--tag', 'big-1.tar'], { cwd: scratch })}\n`);
  const noisy = writeTextSwirl(tree, 'noisy');
  write(
    join(noisy, 'debian/rules'),
    '#!/usr/bin/make -f\n%:\n\tdh $@\noverride_dh_auto_build:\n\tyes "one more line of a build log" | head -c 1G\n',
  );

  const rows = [];
  for (const [name, swirl] of [
    ['2 GiB source, incompressible', big],
    ['1 GiB log', noisy],
  ]) {
    const { output, megabytes } = await withPeakMemory(tree, [swirl]);
    const phases = [...output.matchAll(/✓ (download|extract|source|build) +(\S+)/g)].map(
      ([, phase, time]) => `${phase} ${time}`,
    );
    rows.push([name, megabytes.toFixed(0), phases.join(', ')]);
  }
  server.close();
  printTable('Large inputs', [['', 'peak memory, MB', 'phases'], ...rows]);
}
