import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { asset } from '../files/assets.js';
import { isFile, writeAtomically } from '../files/files.js';
import { run } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { withRoomyScratch } from '../settings/roomy-scratch.js';
import type { Workspace } from '../settings/workspace.js';
import { redact, withoutCredentials } from '../text/credentials.js';
import { SwirlError } from '../text/errors.js';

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
    hint: 'End it with #tag=v1.2.3 or #commit=<hash>. A branch moves, so no checksum could cover it: pin its commit, and set WATCH_BRANCH for bump to follow it.',
  });
}

/** Keeps git and ssh from asking questions, and git from acting on a repository that merely contains us. */
export const gitEnvironment = {
  GIT_TERMINAL_PROMPT: '0',
  // Unlike an option in GIT_SSH_COMMAND, this leaves the choice of the ssh command to the user.
  SSH_ASKPASS: process.env.SSH_ASKPASS ?? '/bin/false',
  SSH_ASKPASS_REQUIRE: 'force',
  GIT_HTTP_LOW_SPEED_LIMIT: '1',
  GIT_HTTP_LOW_SPEED_TIME: '60',
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
};

/** Writes the tree of a tag or commit, with its submodules, as a tarball whose bytes depend on nothing else. */
export function fetchGit(
  task: Task,
  workspace: Workspace,
  { repository, kind, reference }: GitSource,
  destination: string,
): Promise<unknown> {
  return withRoomyScratch(workspace, (scratch) =>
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

/** A hook's `git clone` records the URL, login and all, where the build would see it. */
export async function dropGitCredentials(task: Task, srcdir: string): Promise<void> {
  const configs = ['-type', 'f', '-name', 'config', '-path', '*/.git/*', '-print0'];
  for (const path of (await run(task, ['find', srcdir, ...configs], { stdout: 'capture' }))
    .split('\0')
    .filter(isFile)) {
    const text = readFileSync(path, 'latin1');
    const safe = redact(text).replace(/^\s*extraheader\s*=.*\n/gim, '');
    if (safe !== text) writeAtomically(path, Buffer.from(safe, 'latin1'));
  }
}
