import { join } from 'node:path';
import { readText } from '../files/encoding.js';
import { isFile, listDirectory, writeAtomically } from '../files/files.js';
import { hashFile } from '../files/hash.js';
import { LOCKS_DIRECTORY } from '../packaging/plan.js';
import { warnerOf, type Task } from '../processes/task.js';
import { unservedReason, type Recipe } from '../recipe/recipe.js';
import { survey } from '../recipe/survey.js';
import type { Swirl } from '../recipe/swirl.js';
import { withArchitecture, type Workspace } from '../settings/workspace.js';
import { checksumPath, formatChecksums, readChecksums, type Checksums } from '../source/checksums.js';
import { distfilesOf, fetchForChecksums, isDependencyFile } from '../source/distfiles.js';
import type { Distfile } from '../source/file-names.js';
import { SwirlError } from '../text/errors.js';
import type { Outcome, Run } from './events.js';
import { runTable } from './loop.js';
import { made, type Build, type Phase } from './phase.js';
import { dependenciesPhase, dependencyFileNames, type Purpose } from './phases/dependencies.js';
import { debian, patch, prebuild } from './phases/packaging.js';
import { callDownloadHook, extractSource, hasDownloadHook } from './phases/sources.js';

/** What downloading a swirl's files found. */
export interface Sums {
  digests: Map<string, string>;
  /** The lock files that upstream lacks. */
  locks: Map<string, Buffer>;
}

interface Collecting {
  purpose: Exclude<Purpose, 'use'>;
  /** Sees each architecture's recipe before anything is fetched, and may throw. */
  inspect?(recipe: Recipe): void;
}

async function downloadAll(
  build: Build,
  ambiguous: readonly string[],
): Promise<{ names: string[]; distfiles?: Distfile[] }> {
  const { task, workspace, recipe, distdir, job } = build;
  if (!hasDownloadHook(build)) {
    const distfiles = await fetchForChecksums(task, workspace, recipe, ambiguous);
    return { names: distfiles.map(({ name }) => name), distfiles };
  }
  // Dependencies take the source itself, which a hook may skip when it is told that only checksums are wanted.
  if (!recipe.VENDOR) job.session.set({ dochecksum: 'Yes' });
  if (recipe.SOURCE || recipe.VENDOR) await callDownloadHook(build);
  const isDownload = (name: string): boolean =>
    !name.startsWith('.') && isFile(join(distdir, name)) && !isDependencyFile(name);
  const names = recipe.SOURCE ? listDirectory(distdir).filter(isDownload) : [];
  if (names.length > 0 || recipe.VENDOR) return { names };
  throw new SwirlError(`${recipe.swirl.label} has nothing to checksum`, {
    hint: 'A checksum covers SOURCE and EXTRA_SOURCES, or what a download hook stores of them in $distdir.',
  });
}

/** The swirl as each of its architectures reads it, the target last; as the target alone if it names none. */
async function recipesOf(task: Task, workspace: Workspace, swirl: Swirl): Promise<Recipe[]> {
  const read = async (arch: string): Promise<Recipe[]> =>
    (await survey(task, withArchitecture(workspace, arch), [swirl])).flatMap(({ recipe, error }) => {
      if (error) throw error;
      return recipe ?? [];
    });
  const [own] = await read(workspace.target.arch);
  const others = await Promise.all((own?.ARCHES ?? []).filter((arch) => arch !== workspace.target.arch).map(read));
  return [...others.flat(), ...(own && !unservedReason(own) ? [own] : [])];
}

function ambiguousNames(recipes: readonly Recipe[]): string[] {
  const files = recipes.flatMap((recipe) => distfilesOf(recipe, undefined));
  return files
    .filter(({ name, url }) => files.some((other) => other.name === name && other.url !== url))
    .map(({ name }) => name);
}

/** Downloads a swirl's files for all its architectures, and its dependencies for the target. Changes nothing in it. */
export async function collectSums(
  run: Run,
  task: Task,
  swirl: Swirl,
  { purpose, inspect }: Collecting,
): Promise<{ outcome: Outcome; sums: Sums }> {
  const sums: Sums = { digests: new Map(), locks: new Map() };
  const digest = async ({ distdir, task: { signal } }: Build, names: readonly string[]): Promise<void> => {
    for (const name of names) sums.digests.set(name, await hashFile(join(distdir, name), 'sha512', signal));
  };
  // A buildfile may ask a question, so it is read beforehand only if it has to be.
  const recipes = /\bARCHES=/.test(readText(swirl.buildfile)) ? await recipesOf(task, run.workspace, swirl) : [];
  const download: Phase = {
    name: 'download',
    when: ({ recipe }) => (
      inspect?.(recipe),
      purpose === 'record' || recipe.SOURCE !== undefined || recipe.VENDOR !== false
    ),
    async run(build) {
      const { names, distfiles } = await downloadAll(build, ambiguousNames(recipes));
      await digest(build, names);
      return { distfiles, note: names.join(', ') };
    },
  };
  const vendor = dependenciesPhase(purpose);
  const lock: Phase = {
    ...vendor,
    async run(build) {
      const result = await vendor.run(build);
      await digest(build, result.dependencies ? [result.dependencies] : []);
      sums.locks = new Map(result.locks);
      return result;
    },
  };
  const locking = [extractSource, debian, patch, prebuild, lock].map((phase): Phase => ({
    ...phase,
    when: (build) => build.recipe.VENDOR !== false && (phase.when?.(build) ?? true),
  }));

  const { arch: target } = run.workspace.target;
  let outcome: Outcome | undefined;
  for (const arch of recipes.length > 0 ? recipes.map((recipe) => recipe.arch) : [target]) {
    const asThat = { ...run, workspace: withArchitecture(run.workspace, arch) };
    outcome = await runTable(asThat, swirl, [download, ...(arch === target ? locking : [])], { appendLog: true });
    if (outcome.outcome === 'failed') break;
  }
  return { outcome: made(outcome), sums };
}

export function writeLocks({ directory }: Swirl, locks: Sums['locks']): void {
  for (const [name, content] of locks) writeAtomically(join(directory, LOCKS_DIRECTORY, name), content);
}

/** Whether a checksum file lacks an architecture's files, or the target's dependencies. */
async function isIncomplete(task: Task, workspace: Workspace, swirl: Swirl, checksums: Checksums): Promise<boolean> {
  return (await recipesOf(task, workspace, swirl)).some(
    (recipe) =>
      (recipe.ARCHES.length > 1 && distfilesOf(recipe, checksums).some(({ name }) => !checksums.has(name))) ||
      (recipe.VENDOR &&
        recipe.arch === workspace.target.arch &&
        !dependencyFileNames(recipe, workspace.target).some((name) => checksums.has(name))),
  );
}

/** Writes the checksum file. To one that exists it only adds what ARCHES or VENDOR call for, and changes no line. */
export async function writeChecksumFile(run: Run, task: Task, swirl: Swirl): Promise<Outcome> {
  const exists = new SwirlError(`${swirl.label}/checksum already exists`, {
    hint: "Remove it first, or use 'buildswirl bump' to move to a new version.",
  });
  const before = /\b(ARCHES|VENDOR)=/.test(readText(swirl.buildfile))
    ? readChecksums(swirl, warnerOf(task))
    : undefined;
  if (isFile(checksumPath(swirl)) && !(before && (await isIncomplete(task, run.workspace, swirl, before))))
    throw exists;

  const { outcome, sums } = await collectSums(run, task, swirl, { purpose: 'record' });
  if (outcome.outcome === 'failed') return outcome;
  for (const [name, actual] of sums.digests) {
    const expected = before?.get(name) ?? actual;
    if (expected !== actual)
      throw new SwirlError(`${name} is not the file that ${swirl.label}/checksum lists`, {
        hint: 'If upstream replaced it, find out why before renewing the checksum.',
      });
  }
  writeLocks(swirl, sums.locks);
  writeAtomically(checksumPath(swirl), formatChecksums(new Map([...(before ?? []), ...sums.digests])));
  return outcome;
}
