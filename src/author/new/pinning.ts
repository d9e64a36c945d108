import { pathToFileURL } from 'node:url';
import { isFile } from '../../files/files.js';
import type { Task } from '../../processes/task.js';
import type { Settings } from '../../settings/settings.js';
import { forgeLink } from '../../source/forges.js';
import { branchHead, listTags } from '../../source/git-references.js';
import { UsageError } from '../../text/errors.js';
import { newestOf } from '../releases.js';
import { splitNameAndVersion } from './from-url.js';

interface Pinned {
  url: string;
  /** The branch to follow from that commit on. */
  branch?: string | undefined;
}

export const isUrl = (text: string): boolean => /^[a-z][a-z+]*:\/[^\x00-\x1f]+$/i.test(text);

/** The repository and branch that an address asks for, unless it names something fixed. */
export function movingTarget(url: string): { repository: string; branch: string | undefined } | undefined {
  const [, address = '', branch] = /^(?:git\+)?([^#]*?)\/?(?:#branch=(\w[^\s#]*))?$/.exec(url) ?? [];
  const isRepository =
    /^git[+:]|\.git\/?$/.test(url) ||
    /^https:\/\/(github\.com|gitlab\.com|codeberg\.org|git\.sr\.ht)\/[^/]+\/[^/]+\/?$/.test(url);
  if (address && (branch || isRepository)) return { repository: address, branch };
  const archive = forgeLink(url);
  return archive?.branch ? { repository: archive.repository, branch: archive.branch } : undefined;
}

/** A branch gets its commit, a bare repository its newest release or else its default branch, and a local file a URL. */
export async function pin(task: Task, settings: Settings, url: string): Promise<Pinned> {
  if (isFile(url)) return { url: pathToFileURL(url).href };
  if (!isUrl(url))
    throw new UsageError(`'${url}' is not a URL or a file`, {
      hint: 'Give the address of a release tarball, or of a git repository.',
    });
  const target = movingTarget(url);
  if (!target) return { url };
  const { repository, branch = 'HEAD' } = target;
  const tag = target.branch ? undefined : newestTag(await listTags(task, settings, repository));
  if (tag) return { url: `git+${repository}#tag=${tag}` };
  try {
    return { url: `git+${repository}#commit=${await branchHead(task, settings, repository, branch)}`, branch };
  } catch (error) {
    // A site may serve archives, and no git.
    if (task.signal.aborted || !target.branch || url.includes('#')) throw error;
    return { url };
  }
}

function newestTag(tags: readonly string[]): string | undefined {
  const tagsByVersion = new Map(
    tags
      .map((tag) => [splitNameAndVersion(tag).version ?? '', tag] as const)
      .filter(([version, tag]) => tag.endsWith(version)),
  );
  return tagsByVersion.get(newestOf([...tagsByVersion.keys()]) ?? '-');
}
