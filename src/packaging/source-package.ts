import { createHash } from 'node:crypto';
import { createWriteStream, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { Paragraph, parseParagraphs } from '../debian/paragraphs.js';
import type { Requirements } from '../debian/relations.js';
import { listDirectory } from '../files/files.js';
import { run } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { SwirlError } from '../text/errors.js';
import { readControl } from './control.js';
import type { Subject } from './subject.js';

export interface SourcePackage {
  dsc: string;
  requirements: Requirements;
  /** The files are there once this has settled. Meanwhile a root can be made. */
  packed: Promise<void>;
}

/**
 * Makes the native source package in `directory`. We pack the tarball ourselves, because dpkg-source would leave
 * out files such as *.so and .gitignore, and would compress what is unpacked again a moment later.
 */
export async function makeSourcePackage(task: Task, subject: Subject, directory: string): Promise<SourcePackage> {
  const { recipe, srcdir } = subject;
  mkdirSync(directory);
  const stem = join(directory, `${recipe.PKGNAME}_${recipe.localVersion}`);
  const packing = packTarball(task, srcdir, `${stem}.tar.gz`);
  if (isAllOurs(subject)) {
    const packed = packing.then((md5) => {
      const Files = `\n ${md5} ${statSync(`${stem}.tar.gz`).size} ${basename(stem)}.tar.gz`;
      writeFileSync(
        `${stem}.dsc`,
        String(new Paragraph({ Format: '3.0 (native)', Source: recipe.PKGNAME, Version: recipe.version, Files })),
      );
    });
    return { dsc: `${stem}.dsc`, requirements: requirementsOf(readControl(subject).source), packed };
  }

  await packing;
  await run(
    task,
    [
      'dpkg-source',
      '--format=3.0 (custom)',
      '--target-format=3.0 (native)',
      '--build',
      srcdir,
      `${basename(stem)}.tar.gz`,
    ],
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
  const requirements = requirementsOf(parseParagraphs(readFileSync(dsc, 'utf8'), dsc)[0]);
  return { dsc, requirements, packed: Promise.resolve() };
}

/** Then dpkg-source has nothing to judge, and pbuilder needs only a few lines of its description. */
function isAllOurs({ recipe }: Subject): boolean {
  const { swirl, hooks, DEBUG_SOURCE, BUILD_DEPENDS } = recipe;
  const isOverlaid = listDirectory(join(swirl.directory, 'debian')).some((name) =>
    /^(control|changelog|source)$/.test(name),
  );
  const mayBeEdited = hooks.includes('prebuild') || listDirectory(join(swirl.directory, 'patches')).length > 0;
  return !DEBUG_SOURCE && !isOverlaid && !mayBeEdited && !BUILD_DEPENDS.join().includes('$');
}

/** Gives the tarball's MD5, which the format asks for. */
async function packTarball(task: Task, srcdir: string, path: string): Promise<string> {
  const hash = createHash('md5');
  await run(task, ['tar', '--create', '--sort=name', '--no-unquote', '-C', dirname(srcdir), '--', basename(srcdir)], {
    stdout: (stream) =>
      pipeline(
        stream,
        createGzip({ level: 0, chunkSize: 1 << 18 }).on('data', (chunk: Buffer) => hash.update(chunk)),
        createWriteStream(path),
      ),
    failure: 'cannot pack the source directory',
  });
  return hash.digest('hex');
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
