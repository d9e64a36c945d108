import { join } from 'node:path';
import { isFile, listDirectory, writeAtomically } from '../files/files.js';
import { hashFile } from '../files/hash.js';
import type { Swirl } from '../recipe/swirl.js';
import { checksumPath, formatChecksums } from '../source/checksums.js';
import { fetchForChecksums } from '../source/distfiles.js';
import { SwirlError } from '../text/errors.js';
import type { Outcome, Run } from './events.js';
import { runTable } from './loop.js';
import type { Build, Phase } from './phase.js';
import { callDownloadHook, hasDownloadHook } from './phases/sources.js';

async function downloadedNames(build: Build): Promise<string[]> {
  const { task, workspace, recipe, distdir, job } = build;
  if (!hasDownloadHook(build)) return (await fetchForChecksums(task, workspace, recipe)).map(({ name }) => name);
  job.session.set({ dochecksum: 'Yes' });
  if (recipe.SOURCE) await callDownloadHook(build);
  const names = recipe.SOURCE
    ? listDirectory(distdir).filter((name) => !name.startsWith('.') && isFile(join(distdir, name)))
    : [];
  if (names.length > 0) return names;
  throw new SwirlError(`${recipe.swirl.label} has nothing to checksum`, {
    hint: 'A checksum covers SOURCE and EXTRA_SOURCES, or what a download hook stores of them in $distdir.',
  });
}

/** Downloads a swirl's files, and hands the text of its checksum file to `use`. */
export function checksumPhase(use: (text: string) => void): Phase {
  return {
    name: 'download',
    async run(build) {
      const names = await downloadedNames(build);
      const digests = new Map<string, string>();
      for (const name of names)
        digests.set(name, await hashFile(join(build.distdir, name), 'sha512', build.task.signal));
      use(formatChecksums(digests));
      return { note: names.join(', ') };
    },
  };
}

export async function writeChecksumFile(run: Run, swirl: Swirl): Promise<Outcome> {
  if (isFile(checksumPath(swirl))) {
    throw new SwirlError(`${swirl.label}/checksum already exists`, {
      hint: "Remove it first, or use 'buildswirl bump' to move to a new version.",
    });
  }
  return runTable(run, swirl, [checksumPhase((text) => writeAtomically(checksumPath(swirl), text))], {
    appendLog: true,
  });
}
