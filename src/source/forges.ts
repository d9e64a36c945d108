import { unescape } from 'node:querystring';
import { parseGitSource } from './git.js';

export interface ForgeLink {
  repository: string;
  /** The tag that the URL is for; none for a commit. */
  tag: string | undefined;
  commit?: string | undefined;
  branch?: string | undefined;
}

const SUFFIX = String.raw`\.(?:tar(?:\.\w+)?|tgz|zip)`;

// Told by the shape of the path and not by the host, as anybody can run GitLab, Forgejo or cgit.
const layouts = [
  String.raw`^(.+?)/-/(?:archive|releases)/([^/]+)/`, // GitLab
  String.raw`^(\w+://[^/]+/[^/]+/[^/]+)/releases/download/([^/]+)/`, // GitHub, Forgejo
  String.raw`^(\w+://[^/]+/~[^/]+/[^/]+)/refs/download/([^/]+)/`, // SourceHut
  String.raw`^(\w+://[^/]+/[^/]+/[^/]+)/(?:archive|get)/(?:refs/tags/)?(refs/heads/.+?(?=${SUFFIX}$)|[^/]+?)(?:/[^/]+)??${SUFFIX}$`, // those, and Bitbucket
].map((source) => new RegExp(source));

/** The git repository and tag behind a download URL, if it is a forge's. */
export function forgeLink(url: string): ForgeLink | undefined {
  const git = url.includes('#') ? parseGitSource(url) : undefined;
  if (git) return { repository: git.repository, ...referenceIn(git.reference, git.kind === 'tag') };
  const [, repository, reference = ''] = layouts.map((layout) => layout.exec(url)).find(Boolean) ?? [];
  return repository ? { repository, ...referenceIn(unescape(reference), url.includes('/refs/tags/')) } : undefined;
}

function referenceIn(text: string, isTag: boolean): Omit<ForgeLink, 'repository'> {
  // A date has digits only.
  if (!isTag && /^[0-9a-f]{7,40}$/.test(text) && (/[a-f]/.test(text) || text.length > 14))
    return { tag: undefined, commit: text };
  const branch = isTag
    ? undefined
    : /^(?:refs\/heads\/(.+)|(master|main|trunk|dev|develop|HEAD))$/.exec(text)?.slice(1).join('');
  return branch ? { tag: undefined, branch } : { tag: text };
}
