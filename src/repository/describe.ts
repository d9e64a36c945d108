import { realpathSync, symlinkSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { isPackageName } from '../debian/package-name.js';
import { asset } from '../files/assets.js';
import { attempt, run } from '../processes/process.js';
import { withScratch } from '../processes/scratch.js';
import type { Task } from '../processes/task.js';
import { lines } from '../text/text.js';
import { field, parseIndex, type Package } from './packages.js';

const BATCH = 200;

/**
 * The index paragraph of each file; `undefined` for one that is not a whole package.
 * `check` unpacks each too, since apt-ftparchive reads only the control part.
 */
export async function describeDebs(
  task: Task,
  paths: readonly string[],
  check: boolean,
): Promise<(string | undefined)[]> {
  if (paths.length === 0) return [];
  return withScratch(async (scratch) => {
    // Numbered links keep odd file names away from the tools' output.
    const names = paths.map((_, index) => `${index}.deb`);
    paths.forEach((path, index) => symlinkSync(path, join(scratch, `${index}.deb`)));
    const [index, damaged] = await Promise.all([
      attempt(task, ['apt-ftparchive', '--no-md5', '--no-sha1', '--no-sha512', 'packages', '.'], {
        cwd: scratch,
        env: { APT_CONFIG: asset('debian/neutral-apt.conf') },
        stdout: 'capture',
      }),
      check ? findDamaged(task, scratch, names) : new Set(),
    ]);
    const stanzas = new Map(
      parseIndex(index.stdout)
        .filter(isWellFormed)
        .map(({ file, stanza }) => [resolve(scratch, file), stanza]),
    );
    // Depending on the lengths of the two paths, apt-ftparchive prints a link's own or its target's.
    const stanzaOf = (link: string): string | undefined => stanzas.get(link) ?? stanzas.get(realpathSync(link));
    return names.map((name) => (damaged.has(name) ? undefined : stanzaOf(join(scratch, name))));
  });
}

/** A build's packages, less dbgsym, as an index would have them. Each one's file is its whole path. */
export async function describeResults(task: Task, results: readonly string[]): Promise<Package[]> {
  const debs = results.filter((path) => path.endsWith('.deb') && !basename(path).includes('-dbgsym_'));
  const stanzas = await describeDebs(task, debs, false);
  return debs.map((file, index) => ({ file, stanza: stanzas[index] ?? '' }));
}

async function findDamaged(task: Task, directory: string, names: readonly string[]): Promise<Set<string>> {
  const xargs = ['xargs', '-n', String(BATCH), '-P', String(availableParallelism())];
  const command = [...xargs, 'sh', asset('repository/find-damaged.sh')];
  return new Set(lines(await run(task, command, { cwd: directory, input: names.join('\n'), stdout: 'capture' })));
}

/** One malformed paragraph would make apt reject the whole index. */
function isWellFormed(item: Package): boolean {
  return (
    isPackageName(field(item, 'Package').toLowerCase()) &&
    /^[\w.+~:-]+$/.test(field(item, 'Version')) &&
    /^[a-z0-9-]+$/.test(field(item, 'Architecture'))
  );
}
