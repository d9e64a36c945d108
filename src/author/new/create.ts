import { chmodSync, mkdirSync, mkdtempSync, renameSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import {
  giveToDirectoryOwner,
  isFile,
  linkOrCopy,
  listDirectory,
  makeDirectory,
  removeTree,
  writeAtomically,
} from '../../files/files.js';
import { hashFile } from '../../files/hash.js';
import { architectureInName, LINUX } from '../../kinds/platforms.js';
import type { Task } from '../../processes/task.js';
import { withRoomyScratch } from '../../settings/roomy-scratch.js';
import type { Workspace } from '../../settings/workspace.js';
import { formatChecksums } from '../../source/checksums.js';
import { rememberDistdir } from '../../source/distdirs.js';
import { extract } from '../../source/extract.js';
import { ARCHIVE_SUFFIX, naturalName } from '../../source/file-names.js';
import { transport } from '../../source/transport.js';
import { withoutCredentials } from '../../text/credentials.js';
import { explain, SwirlError } from '../../text/errors.js';
import { formatBuildfile } from './buildfile.js';
import { studySource, type Study } from './draft.js';
import { pin } from './pinning.js';
import { findRelease } from './release-pages.js';

export type Step = <T>(name: string, work: () => Promise<T>) => Promise<T>;

/** Writes a new swirl for a URL, whole or not at all, and runs nothing of upstream's. */
export async function createSwirl(
  task: Task,
  workspace: Workspace,
  given: string,
  { directory: chosen, prebuilt }: { directory: string | undefined; prebuilt: boolean },
  step: Step,
): Promise<Study & { directory: string; needsChecksums: boolean }> {
  if (chosen) requireFree(resolve(chosen), given);
  const isPage =
    prebuilt &&
    /^https?:/.test(given) &&
    !ARCHIVE_SUFFIX.test(naturalName(given)) &&
    !/\/download\/|\.appimage$/i.test(given) &&
    !architectureInName(naturalName(given));
  const release = isPage ? await step('release', () => findRelease(task, workspace, given)) : undefined;
  const asset = release && (release.assets.get(workspace.target.arch) ?? [...release.assets.values()][0]);
  const { url, branch } = asset ? { url: asset, branch: undefined } : await pin(task, workspace.settings, given);
  const name = naturalName(url);

  return withRoomyScratch(workspace, async (scratch) => {
    const download = join(scratch, 'download');
    await step('download', () =>
      transport(task, workspace, { url, name, destination: download, version: '', hasChecksum: false }).catch(
        (cause: unknown) => {
          const { message, details, hint = 'Check the URL and the network.' } = explain(cause);
          throw new SwirlError(`cannot download ${withoutCredentials(url)}: ${message}`, { details, hint, cause });
        },
      ),
    );
    const tmpdir = join(scratch, 'tmp');
    mkdirSync(tmpdir);
    const { srcdir, newestTime } = await step('extract', () =>
      extract(task, workspace.settings, {
        archive: download,
        name,
        tmpdir,
        expected: 'source',
        override: undefined,
        programsWhole: true,
      }),
    );
    const origin = {
      url,
      branch,
      release,
      page: release && withoutCredentials(given) === given ? given : undefined,
      newestTime,
      wantsReadyMade: prebuilt || (LINUX.test(name) && architectureInName(name) !== undefined),
    };
    const study = await step('study', () => studySource(task, workspace, origin, srcdir));

    const directory = chosen ? resolve(chosen) : join(workspace.tree, 'myswirls', study.draft.name);
    requireFree(directory, url);
    const isOneOfMany = (release?.assets.size ?? 0) > 1;
    const isPrivate = withoutCredentials(url) !== url;
    writeDirectory(directory, isPrivate ? 0o700 : 0o755, {
      build: formatBuildfile(study.draft),
      // The others' files may have this one's name, and then it gets another.
      ...(!isOneOfMany && { checksum: formatChecksums(new Map([[name, await hashFile(download, 'sha512')]])) }),
    });
    if (isPrivate) {
      const text = `the URL seems to hold a credential, so only you can read ${directory}. Before you share the swirl, move the login to ~/.netrc, or a token to a variable of your environment.`;
      task.emit({ type: 'warning', text });
    }
    const distdir = join(workspace.tree, 'distfiles', `${study.draft.name}-${study.draft.version}`);
    if (!isFile(join(distdir, name))) linkOrCopy(download, join(distdir, name));
    rememberDistdir(workspace, distdir);
    return { ...study, directory, needsChecksums: isOneOfMany || study.draft.settings.VENDOR !== undefined };
  });
}

export class DirectoryTaken extends SwirlError {
  /** `url` is what the new swirl's SOURCE would have been. */
  constructor(
    readonly directory: string,
    readonly url: string,
  ) {
    super(`${directory} already exists`, {
      hint: "Name another directory, or move that swirl to a new version with 'buildswirl bump'.",
    });
  }
}

function requireFree(directory: string, url: string): void {
  if (isFile(directory) || listDirectory(directory).length > 0) throw new DirectoryTaken(directory, url);
}

function writeDirectory(directory: string, mode: number, files: Record<string, string>): void {
  makeDirectory(dirname(directory));
  const staging = mkdtempSync(join(dirname(directory), '.new-'));
  try {
    giveToDirectoryOwner(staging);
    for (const [name, content] of Object.entries(files))
      writeAtomically(join(staging, name), content, name === 'build' ? mode & 0o666 : 0o644);
    chmodSync(staging, mode);
    // A rename replaces nothing but an empty directory.
    renameSync(staging, directory);
  } finally {
    removeTree(staging);
  }
}
