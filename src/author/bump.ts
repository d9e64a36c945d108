import { readFileSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { versionOrder } from '../checks/version-order.js';
import { compareVersions, debianVersion } from '../debian/version.js';
import { listDirectory, unlessMissing, writeAtomically } from '../files/files.js';
import { KINDS } from '../kinds/kinds.js';
import { LOCKS_DIRECTORY } from '../packaging/plan.js';
import { collectSums, writeLocks } from '../pipeline/checksum.js';
import type { Outcome, Run } from '../pipeline/events.js';
import { withScratch } from '../processes/scratch.js';
import type { Task } from '../processes/task.js';
import type { Recipe } from '../recipe/recipe.js';
import type { Swirl } from '../recipe/swirl.js';
import { checksumPath, formatChecksums } from '../source/checksums.js';
import { SwirlError, UsageError } from '../text/errors.js';
import { describeFinding } from '../text/finding.js';
import { escapeRegExp } from '../text/text.js';
import { editBytes, replaceValue } from './editing.js';

/** Sets VERSION, resets REVISION and renews the checksum. The swirl changes only once the new source is here. */
export function bumpSwirl(run: Run, task: Task, before: Recipe, version: string): Promise<Outcome> {
  const { swirl } = before;
  if (compareVersions(validVersion(version), before.VERSION.valid) < 0) {
    run.sink({
      type: 'warning',
      text: `${version} is lower than ${before.VERSION.typed}, so apt will not upgrade to it unless you raise EPOCH`,
    });
  }
  const edited = editBytes(readFileSync(swirl.buildfile), (text) =>
    replaceValue(
      replaceValue(text, before, 'VERSION', before.VERSION.typed, version),
      before,
      'REVISION',
      before.REVISION,
      '1',
    ),
  );

  return withScratch(async (scratch) => {
    const draft = { ...swirl, buildfile: join(scratch, 'build') };
    writeFileSync(draft.buildfile, edited);
    const inspect = (after: Recipe): void => {
      if (after.arch !== before.arch) return;
      requireEffect(before, after, version);
      for (const finding of versionOrder(after))
        run.sink({ type: 'warning', text: describeFinding(finding, swirl.label) });
    };
    const { outcome, sums } = await collectSums(run, task, draft, { purpose: 'renew', inspect });
    if (outcome.outcome === 'failed') return outcome;
    const checksum = sums.digests.size > 0 ? formatChecksums(sums.digests) : undefined;
    replaceBoth(realpathSync(swirl.buildfile), edited, checksumPath(swirl), checksum);
    if (before.VENDOR) {
      removeLocks(swirl);
      writeLocks(swirl, sums.locks);
    }
    return outcome;
  });
}

function validVersion(version: string): string {
  try {
    return debianVersion(version);
  } catch (error) {
    throw error instanceof SwirlError ? new UsageError(`the version ${error.message}`, error) : error;
  }
}

function requireEffect(before: Recipe, after: Recipe, version: string): void {
  const place = `${before.swirl.label}/build`;
  if (after.VERSION.typed !== version)
    throw new SwirlError(`${place} sets VERSION in more than one way`, { hint: 'Edit it by hand.' });
  if (after.SOURCE && after.SOURCE.url === before.SOURCE?.url) {
    throw new SwirlError(`${place}: SOURCE does not follow VERSION, so the source would stay the same`, {
      hint: 'Write ${VERSION} in it.',
    });
  }
}

function replaceBoth(buildfile: string, build: Buffer, checksumFile: string, checksum: string | undefined): void {
  const oldChecksum = unlessMissing(() => readFileSync(checksumFile));
  if (checksum) writeAtomically(checksumFile, checksum);
  try {
    writeAtomically(buildfile, build, statSync(buildfile).mode);
  } catch (error) {
    if (oldChecksum) writeAtomically(checksumFile, oldChecksum);
    else rmSync(checksumFile, { force: true });
    throw error;
  }
}

/** Those for every target, and nothing else that is in that directory. */
function removeLocks({ directory }: Swirl): void {
  const names = KINDS.flatMap(({ registry }) => registry?.lockFiles({ suite: '@', arch: '@' }) ?? []);
  const isLock = new RegExp(`^(${names.map(escapeRegExp).join('|').replaceAll('@', '.+')})$`);
  const locks = join(directory, LOCKS_DIRECTORY);
  for (const name of listDirectory(locks).filter((entry) => isLock.test(entry))) rmSync(join(locks, name));
}
