import { join } from 'node:path';
import { asset } from '../system/assets.js';
import { SwirlError } from '../system/errors.js';
import { run } from '../system/process.js';
import { withScratch } from '../system/scratch.js';
import type { Task } from '../system/task.js';
import { withoutCredentials } from '../system/text.js';

export interface GitSource {
  repository: string;
  kind: 'tag' | 'commit';
  reference: string;
}

export function parseGitSource(url: string): GitSource | undefined {
  if (!url.startsWith('git+')) return undefined;
  const [, repository, kind, reference = ''] = /^git\+(\w[^#]*?|\/[^#]*?)\/?#(tag|commit)=(\w\S*)$/.exec(url) ?? [];
  if (repository && (kind === 'tag' || (kind === 'commit' && /^[0-9a-f]{7,64}$/i.test(reference)))) {
    return { repository, kind, reference };
  }
  throw new SwirlError(`${withoutCredentials(url)} does not name a tag or a commit`, {
    hint: 'End it with #tag=v1.2.3 or #commit=<hash>. A branch moves, so no checksum could cover it.',
  });
}

/** Keeps git from asking questions, and from acting on a repository that merely contains us. */
export const gitEnvironment = {
  GIT_TERMINAL_PROMPT: '0',
  GIT_SSH_COMMAND: process.env.GIT_SSH_COMMAND ?? 'ssh -o BatchMode=yes',
  GIT_HTTP_LOW_SPEED_LIMIT: '1',
  GIT_HTTP_LOW_SPEED_TIME: '60',
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
};

/** Writes the tree of a tag or commit, with its submodules, as a tarball whose bytes depend on nothing else. */
export function fetchGit(
  task: Task,
  { repository, kind, reference }: GitSource,
  destination: string,
): Promise<unknown> {
  return withScratch((scratch) =>
    run(
      task,
      ['sh', asset('source/git-tarball.sh'), repository, kind, reference, join(scratch, 'source'), destination],
      {
        env: gitEnvironment,
        failure: `git cannot fetch ${kind} ${reference}`,
      },
    ),
  );
}
