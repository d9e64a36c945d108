import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { versionOrder } from '../checks/version-order.js';
import { compareVersions, debianVersion } from '../debian/version.js';
import { isFile, listDirectory } from '../files/files.js';
import { contentsOf, replaceAll, type Contents } from '../files/together.js';
import { KINDS } from '../kinds/kinds.js';
import { LOCKS_DIRECTORY } from '../packaging/plan.js';
import { collectSums } from '../pipeline/checksum.js';
import type { Outcome, Run } from '../pipeline/events.js';
import { withScratch } from '../processes/scratch.js';
import type { Task } from '../processes/task.js';
import type { Recipe } from '../recipe/recipe.js';
import type { Swirl } from '../recipe/swirl.js';
import { formatChecksums } from '../source/checksums.js';
import { forgeLink } from '../source/forges.js';
import { SwirlError, UsageError } from '../text/errors.js';
import { describeFinding } from '../text/finding.js';
import { escapeRegExp } from '../text/text.js';
import { editBytes, editVariable, replaceValue } from './editing.js';
import type { Update } from './updates.js';

/** A swirl as it would be after a bump, which can be built before anything of the user's changes. */
export interface Draft {
  swirl: Swirl;
  /** Puts it in the swirl's place, and gives the way to take that back. */
  commit(): () => void;
}

/** Sets VERSION, resets REVISION and renews the checksum. The swirl changes only once the new source is here. */
export function bumpSwirl(run: Run, task: Task, before: Recipe, update: Update): Promise<Outcome> {
  return withDraft(run, task, before, update, async (draft, outcome) => (draft.commit(), outcome));
}

/** Gives what `use` does, or the failure to get the new source. */
export function withDraft(
  run: Run,
  task: Task,
  before: Recipe,
  update: Update & { mustRise?: boolean },
  use: (draft: Draft, outcome: Outcome) => Promise<Outcome>,
): Promise<Outcome> {
  const { swirl } = before;
  const { version } = update;
  if (compareVersions(validVersion(version), before.VERSION.valid) < 0) {
    task.emit({
      type: 'warning',
      text: `${version} is lower than ${before.VERSION.typed}, so apt will not upgrade to it unless you raise EPOCH`,
    });
  }
  const original = readFileSync(swirl.buildfile);
  const isRising = (localVersion: string): boolean => compareVersions(localVersion, before.localVersion) > 0;
  // 1.0a+swirl1 is below 1.0+swirl1.
  const respells =
    update.mustRise && !isRising(`${validVersion(version)}+swirl1`) && !before.OPTIONS.includes('respell');
  const edited = editBytes(original, (text) => {
    const next = moved(text, before, update);
    return respells ? editVariable(next, { variable: 'OPTIONS', add: 'respell' }) : next;
  });

  return withScratch(async (scratch) => {
    const draft = { ...swirl, buildfile: join(scratch, 'build') };
    writeFileSync(draft.buildfile, edited);
    const inspect = (after: Recipe): void => {
      if (after.arch !== before.arch) return;
      requireEffect(before, after, update);
      if (update.mustRise && !isRising(after.localVersion))
        throw new SwirlError(`apt would not take ${after.version} for newer than ${before.version}`, {
          hint: `Raise EPOCH in ${swirl.label}/build, and run 'buildswirl bump' on it.`,
        });
      for (const finding of versionOrder(after))
        task.emit({ type: 'warning', text: describeFinding(finding, swirl.label) });
    };
    const { outcome, sums } = await collectSums(run, task, draft, { purpose: 'renew', inspect });
    if (outcome.outcome === 'failed') return outcome;

    const inLocks = (name: string): string => join(LOCKS_DIRECTORY, name);
    const locks = listDirectory(join(swirl.directory, LOCKS_DIRECTORY)).filter((name) =>
      isFile(join(swirl.directory, inLocks(name))),
    );
    // The buildfile comes last: until it has changed, the same bump is still due.
    const changes: Contents = new Map([
      ...locks.flatMap((name) => (before.VENDOR && isOurLock(name) ? [[inLocks(name), undefined] as const] : [])),
      ...[...sums.locks].map(([name, content]) => [inLocks(name), content] as const),
      ...(sums.digests.size > 0 ? [['checksum', Buffer.from(formatChecksums(sums.digests))] as const] : []),
      ['build', edited],
    ]);
    replaceAll(scratch, new Map([...contentsOf(swirl.directory, ['checksum', ...locks.map(inLocks)]), ...changes]));
    const commit = (): (() => void) => {
      if (readFileSync(swirl.buildfile).equals(original)) return replaceAll(swirl.directory, changes);
      throw new SwirlError(`${swirl.label}/build was changed meanwhile`, { hint: 'Run the command again.' });
    };
    return use({ swirl: draft, commit }, outcome);
  });
}

function moved(text: string, before: Recipe, { version, commits }: Update): string {
  const renumbered = replaceValue(
    replaceValue(text, before, 'VERSION', before.VERSION.typed, version),
    before,
    'REVISION',
    before.REVISION,
    '1',
  );
  // Wherever it is written, which may be in a variable of the user's own. VERSION's is new already.
  return commits
    ? renumbered.replace(new RegExp(`(?<![0-9a-f.])${commits.from}[0-9a-f]*`, 'g'), commits.to)
    : renumbered;
}

function validVersion(version: string): string {
  try {
    return debianVersion(version);
  } catch (error) {
    throw error instanceof SwirlError ? new UsageError(`the version ${error.message}`, error) : error;
  }
}

function requireEffect(before: Recipe, after: Recipe, { version, commits }: Update): void {
  const place = `${before.swirl.label}/build`;
  if (after.VERSION.typed !== version)
    throw new SwirlError(`${place} sets VERSION in more than one way`, { hint: 'Edit it by hand.' });
  if (commits && !commits.to.startsWith(forgeLink(after.SOURCE?.url ?? '')?.commit ?? '-'))
    throw new SwirlError(`${place} computes its commit, so that cannot be moved`, {
      hint: 'Write the hash out in it.',
    });
  if (after.SOURCE && after.SOURCE.url === before.SOURCE?.url) {
    throw new SwirlError(`${place}: SOURCE does not follow VERSION, so the source would stay the same`, {
      hint: 'Write ${VERSION} in it.',
    });
  }
}

/** For any target. The directory may hold other files too. */
function isOurLock(name: string): boolean {
  const names = KINDS.flatMap(({ registry }) => registry?.lockFiles({ suite: '@', arch: '@' }) ?? []);
  return new RegExp(`^(${names.map(escapeRegExp).join('|').replaceAll('@', '.+')})$`).test(name);
}
