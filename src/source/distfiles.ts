import { chmodSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isFile, linkOrCopy, listDirectory, removeTree, sweepPartialFiles } from '../files/files.js';
import { hashFile } from '../files/hash.js';
import { mapConcurrently } from '../processes/concurrency.js';
import { warnerOf, type Task } from '../processes/task.js';
import type { Location } from '../recipe/locations.js';
import { distName, type Recipe } from '../recipe/recipe.js';
import type { Workspace } from '../settings/workspace.js';
import { withoutCredentials } from '../text/credentials.js';
import { SwirlError } from '../text/errors.js';
import { quoteWord } from '../text/shell-words.js';
import { inspectArchive } from './archive.js';
import { mismatchError, readChecksums, unlistedError, type Checksums } from './checksums.js';
import { rememberDistdir } from './distdirs.js';
import { fetchDistfile } from './fetch.js';
import { nameDistfiles, type Distfile } from './file-names.js';

const PARALLEL_DOWNLOADS = 4;

export function distdirOf({ tree }: Workspace, recipe: Recipe): string {
  return join(tree, 'distfiles', distName(recipe));
}

/** SOURCE first, then EXTRA_SOURCES. Where two architectures' files have one name, each is listed as `<arch>-<name>`. */
export function distfilesOf({ SOURCE, EXTRA_SOURCES, arch }: Recipe, checksums: Checksums | undefined): Distfile[] {
  return nameDistfiles([...(SOURCE ? [SOURCE] : []), ...EXTRA_SOURCES], checksums).map((file) =>
    checksums?.has(`${arch}-${file.name}`) && !checksums.has(file.name)
      ? { ...file, name: `${arch}-${file.name}`, oldName: undefined }
      : file,
  );
}

/** Downloads a recipe's files for a build, and verifies them. */
export async function fetchVerified(task: Task, workspace: Workspace, recipe: Recipe): Promise<Distfile[]> {
  const checksums = checksumsOrWarning(task, recipe);
  const files = distfilesOf(recipe, checksums);
  const unlisted = files.filter(({ name }) => checksums && !checksums.has(name)).map(({ name }) => name);
  if (unlisted.length > 0) throw unlistedError(recipe.swirl, unlisted);
  await fetchAll(task, workspace, recipe, files, checksums ?? 'unverified');
  return files;
}

/** Downloads a recipe's files in order to record their checksums. `ambiguous` names stand for several architectures' files. */
export async function fetchForChecksums(
  task: Task,
  workspace: Workspace,
  recipe: Recipe,
  ambiguous: readonly string[],
): Promise<Distfile[]> {
  const files = distfilesOf(recipe, new Map(ambiguous.map((name) => [`${recipe.arch}-${name}`, ''])));
  await fetchAll(task, workspace, recipe, files, 'recording');
  return files;
}

async function fetchAll(
  task: Task,
  workspace: Workspace,
  recipe: Recipe,
  files: readonly Distfile[],
  trust: Checksums | 'unverified' | 'recording',
): Promise<void> {
  const distdir = distdirOf(workspace, recipe);
  sweepPartialFiles(distdir);
  rememberDistdir(workspace, distdir);
  await mapConcurrently(files, PARALLEL_DOWNLOADS, async (file) => {
    const isSource = file === files[0];
    const mirrors = isSource && trust !== 'unverified' ? recipe.MIRRORS.map((url) => inMirror(url, file)) : [];
    const servedBy = await fetchDistfile(task, workspace, {
      swirl: recipe.swirl,
      version: recipe.VERSION.valid,
      distdir,
      file,
      places: workspace.settings.preferMirrors ? [...mirrors, file.url] : [file.url, ...mirrors],
      digest: typeof trust === 'string' ? undefined : trust.get(file.name),
      // A server that gives no length can cut a file off unnoticed, and that must not become the checksum.
      async inspect(path) {
        if (isSource && trust === 'recording') await inspectArchive(task, workspace.settings, path, file.naturalName);
      },
    });
    if (servedBy && (trust === 'recording' || mirrors.includes(servedBy))) {
      task.emit({ type: 'notice', text: `${file.name} came from ${servedBy}` });
    }
    // Old hooks look for a file under the name that the original tool gave it.
    if (file.oldName && recipe.hooks.length > 0 && !files.some(({ name }) => name === file.oldName)) {
      hideTokenNames(distdir, [file]);
      linkOrCopy(join(distdir, file.name), join(distdir, file.oldName));
    }
  });
}

/** The original tool's name for a download keeps the URL's query, and so any token in it. Hooks go by that name. */
function hideTokenNames(distdir: string, locations: readonly Location[]): void {
  if (locations.some(({ url }) => basename(url) !== basename(withoutCredentials(url)))) chmodSync(distdir, 0o700);
}

export function isDependencyFile(name: string): boolean {
  return /-dependencies(-[\w-]+)?\.tar$/.test(name);
}

function inMirror(mirror: string, { naturalName }: Distfile): string {
  return mirror.endsWith('/') ? mirror + encodeURIComponent(naturalName) : mirror;
}

function checksumsOrWarning(task: Task, { swirl }: Recipe): Checksums | undefined {
  const checksums = readChecksums(swirl, warnerOf(task));
  const text = `no checksum file, so the download is not verified; write one with: buildswirl ${quoteWord(swirl.label)} checksum`;
  if (!checksums) task.emit({ type: 'warning', text });
  return checksums;
}

/** Verifies what a download hook left in `$distdir`. */
export async function verifyHookDownloads(task: Task, workspace: Workspace, recipe: Recipe): Promise<void> {
  const distdir = distdirOf(workspace, recipe);
  if (listDirectory(distdir).length > 0) rememberDistdir(workspace, distdir);
  hideTokenNames(distdir, [recipe.SOURCE ?? [], recipe.EXTRA_SOURCES].flat());
  const checksums = recipe.SOURCE && checksumsOrWarning(task, recipe);
  if (!checksums) return;
  const stored = distfilesOf(recipe, checksums).flatMap(({ name, oldName }) => [name, oldName ?? name]);
  const unlisted = stored.filter((name) => isFile(join(distdir, name)) && !checksums.has(name));
  if (unlisted.length > 0) throw unlistedError(recipe.swirl, [...new Set(unlisted)]);

  for (const [name, expected] of checksums) {
    const path = join(distdir, name);
    if (!isFile(path)) {
      // It is another architecture's, or is fetched later.
      if (recipe.ARCHES.length > 1 || isDependencyFile(name)) continue;
      throw new SwirlError(`${recipe.swirl.label}/checksum lists ${name}, but the download hook did not store it`, {
        hint: 'Have the hook save it in $distdir, where it can be verified, or remove its line.',
      });
    }
    const actual = await hashFile(path, 'sha512', task.signal);
    if (actual === expected) continue;
    removeTree(path);
    throw mismatchError(recipe.swirl, name, expected, actual);
  }
}
