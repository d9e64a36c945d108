import { createWriteStream, mkdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { Paragraph, parseParagraphs } from '../debian/paragraphs.js';
import type { Requirements } from '../debian/relations.js';
import { listDirectory } from '../files/files.js';
import { run } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { SwirlError } from '../text/errors.js';
import type { Subject } from './subject.js';

export interface SourcePackage {
  dsc: string;
  requirements: Requirements;
}

/**
 * Makes the native source package in `directory`. We pack the tarball ourselves, because dpkg-source would leave
 * out files such as *.so and .gitignore, and would compress what is unpacked again a moment later.
 */
export async function makeSourcePackage(
  task: Task,
  { recipe, srcdir }: Subject,
  directory: string,
): Promise<SourcePackage> {
  mkdirSync(directory);
  const tarball = `${recipe.PKGNAME}_${recipe.localVersion}.tar.gz`;
  await run(task, ['tar', '--create', '--sort=name', '--no-unquote', '-C', dirname(srcdir), '--', basename(srcdir)], {
    stdout: (stream) =>
      pipeline(stream, createGzip({ level: 0, chunkSize: 1 << 18 }), createWriteStream(join(directory, tarball))),
    failure: 'cannot pack the source directory',
  });
  await run(
    task,
    ['dpkg-source', '--format=3.0 (custom)', '--target-format=3.0 (native)', '--build', srcdir, tarball],
    {
      cwd: directory,
      failure: 'dpkg-source refuses the packaging',
      hint: "Check the swirl's debian/ files. DEBUG_SOURCE=1 opens a shell on the prepared source.",
    },
  );

  const name = listDirectory(directory).find((entry) => entry.endsWith('.dsc'));
  if (!name)
    throw new SwirlError('dpkg-source wrote no .dsc file', { hint: "Check the swirl's debian/source/options." });
  const dsc = join(directory, name);
  return { dsc, requirements: requirementsOf(parseParagraphs(readFileSync(dsc, 'utf8'), dsc)[0]) };
}

export function requirementsOf(source: Paragraph | undefined): Requirements {
  const joined = (field: string): string =>
    ['', '-Arch', '-Indep']
      .flatMap((part) => source?.get(field + part)?.split(',') ?? [])
      .map((relation) => relation.trim())
      .filter(Boolean)
      .join(', ');
  return { required: joined('Build-Depends') || 'dpkg', forbidden: joined('Build-Conflicts') };
}
