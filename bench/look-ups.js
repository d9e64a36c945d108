// "buildswirl new" on a C project with many optional libraries, against the first release.
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, fetchTarballs, home, launcher, printTable, race, run, scratch } from './support.js';

const FIRST_RELEASE = '25c744f';

export default async function lookUps() {
  const old = join(home, FIRST_RELEASE);
  if (!existsSync(join(old, 'buildswirl'))) {
    await run(['sh', '-ec', 'mkdir -p "$1"; git archive "$0" | tar -x -C "$1"', FIRST_RELEASE, old], { cwd: checkout });
  }
  const [[name, file]] = await fetchTarballs(join(scratch, 'tarballs'), ['htop']);
  await run(['mv', join('tarballs', file), name], { cwd: scratch });
  const draft = (program, cache) => () => {
    rmSync(join(scratch, 'tree'), { recursive: true, force: true });
    const env = { SWIRLBUILD_CACHE: join(home, cache) };
    return run([program, '--root', join(scratch, 'tree'), 'new', `file://${join(scratch, name)}`], { env });
  };
  const contenders = { before: draft(join(old, 'buildswirl'), 'old-cache'), now: draft(launcher, 'cache') };
  // For their indexes.
  for (const work of Object.values(contenders)) console.error(await work());
  const { before, now } = await race(contenders);
  printTable('new on htop, in seconds', [
    [FIRST_RELEASE, 'now', 'ratio'],
    [before, now, now / before],
  ]);
}
