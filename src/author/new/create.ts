import { chmodSync, mkdirSync, mkdtempSync, renameSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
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
import type { Task } from '../../processes/task.js';
import { withRoomyScratch } from '../../settings/roomy-scratch.js';
import type { Workspace } from '../../settings/workspace.js';
import { formatChecksums } from '../../source/checksums.js';
import { rememberDistdir } from '../../source/distdirs.js';
import { extract } from '../../source/extract.js';
import { naturalName } from '../../source/file-names.js';
import { transport } from '../../source/transport.js';
import { withoutCredentials } from '../../text/credentials.js';
import { explain, SwirlError, UsageError } from '../../text/errors.js';
import { listTags } from '../forges.js';
import { newestOf } from '../releases.js';
import { formatBuildfile } from './buildfile.js';
import { studySource, type Study } from './draft.js';
import { splitNameAndVersion } from './from-url.js';

export type Step = <T>(name: string, work: () => Promise<T>) => Promise<T>;

/** Writes a new swirl for a URL, whole or not at all, and runs nothing of upstream's. */
export async function createSwirl(
  task: Task,
  workspace: Workspace,
  given: string,
  chosen: string | undefined,
  step: Step,
): Promise<Study & { directory: string }> {
  if (chosen) requireFree(resolve(chosen));
  const url = await pinnedUrl(task, workspace, given);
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
    const { srcdir } = await step('extract', () =>
      extract(task, workspace.settings, { archive: download, name, tmpdir, expected: 'source', override: undefined }),
    );
    const study = await step('study', () => studySource(task, workspace, url, srcdir));

    const directory = chosen ? resolve(chosen) : join(workspace.tree, 'myswirls', study.draft.name);
    const isPrivate = withoutCredentials(url) !== url;
    writeDirectory(directory, isPrivate ? 0o700 : 0o755, {
      build: formatBuildfile(study.draft),
      checksum: formatChecksums(new Map([[name, await hashFile(download, 'sha512')]])),
      ...(study.install.length > 0 && { 'debian/install': `${study.install.join('\n')}\n` }),
    });
    if (isPrivate) {
      const text = `the URL seems to hold a credential, so only you can read ${directory}. Before you share the swirl, move the login to ~/.netrc, or a token to a variable of your environment.`;
      task.emit({ type: 'warning', text });
    }
    const distdir = join(workspace.tree, 'distfiles', `${study.draft.name}-${study.draft.version}`);
    if (!isFile(join(distdir, name))) linkOrCopy(download, join(distdir, name));
    rememberDistdir(workspace, distdir);
    return { ...study, directory };
  });
}

/** A git repository with no tag named gets its newest release; a local file gets a URL. */
async function pinnedUrl(task: Task, { settings }: Workspace, url: string): Promise<string> {
  if (isFile(url)) return pathToFileURL(url).href;
  if (!/^[a-z][a-z+]*:\/[^\x00-\x1f]+$/i.test(url))
    throw new UsageError(`'${url}' is not a URL or a file`, {
      hint: 'Give the address of a release tarball, or of a git repository.',
    });
  const isRepository =
    /^git[+:]|\.git\/?$/.test(url) ||
    /^https:\/\/(github\.com|gitlab\.com|codeberg\.org|git\.sr\.ht)\/[^/]+\/[^/]+\/?$/.test(url);
  if (!isRepository || url.includes('#')) return url;

  const repository = url.replace(/^git\+|\/$/g, '');
  const tags = await listTags(task, settings, repository);
  const tagsByVersion = new Map(
    tags
      .map((tag) => [splitNameAndVersion(tag).version ?? '', tag] as const)
      .filter(([version, tag]) => tag.endsWith(version)),
  );
  const tag = tagsByVersion.get(newestOf([...tagsByVersion.keys()]) ?? '-');
  if (tag) return `git+${repository}#tag=${tag}`;
  throw new SwirlError(`${withoutCredentials(repository)} has no release tag`, {
    hint: `Name a commit: git+${withoutCredentials(repository)}#commit=<hash>`,
  });
}

function requireFree(directory: string): void {
  if (!isFile(directory) && listDirectory(directory).length === 0) return;
  throw new SwirlError(`${directory} already exists`, {
    hint: "Name another directory, or move that swirl to a new version with 'buildswirl bump'.",
  });
}

function writeDirectory(directory: string, mode: number, files: Record<string, string>): void {
  requireFree(directory);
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
