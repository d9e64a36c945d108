import { asset } from '../files/assets.js';
import { ensureTools } from '../processes/host-tools.js';
import { run } from '../processes/process.js';
import { withScratch } from '../processes/scratch.js';
import type { Task } from '../processes/task.js';
import type { Settings } from '../settings/settings.js';
import { withoutCredentials } from '../text/credentials.js';
import { SwirlError } from '../text/errors.js';
import { gitEnvironment } from './git.js';

async function listRemote(
  task: Task,
  settings: Settings,
  repository: string,
  what: string,
  patterns: readonly string[],
): Promise<Map<string, string>> {
  const shown = withoutCredentials(repository);
  if (settings.offline) throw new SwirlError(`--offline forbids asking ${shown} for its ${what}`);
  await ensureTools(task, settings, ['git']);
  const patience = ['timeout', String(settings.downloadTimeout * 2)];
  const only = what === 'tags' ? ['--tags', '--refs'] : [];
  const listing = await run(task, [...patience, 'git', 'ls-remote', ...only, '--', repository, ...patterns], {
    env: gitEnvironment,
    stdout: 'capture',
    failure: `cannot list the ${what} of ${shown}`,
    hint: 'Check the address and the network.',
  });
  return new Map([...listing.matchAll(/^(\w+)\t(.+)/gm)].map(([, hash = '', name = '']) => [name, hash]));
}

export async function listTags(task: Task, settings: Settings, repository: string): Promise<string[]> {
  return [...(await listRemote(task, settings, repository, 'tags', [])).keys()].map((name) =>
    name.replace('refs/tags/', ''),
  );
}

/** The commit that a branch is at. HEAD stands for the default one. */
export async function branchHead(task: Task, settings: Settings, repository: string, branch: string): Promise<string> {
  const name = branch === 'HEAD' ? branch : `refs/heads/${branch}`;
  const commit = (await listRemote(task, settings, repository, 'branches', [name])).get(name);
  if (commit) return commit;
  throw new SwirlError(`${withoutCredentials(repository)} has no branch ${branch}`, {
    hint: 'It may have been renamed. HEAD stands for the default branch.',
  });
}

/** A commit's whole hash, and its date in seconds. */
export function describeCommit(
  task: Task,
  repository: string,
  commit: string,
): Promise<{ commit: string; time: number }> {
  return withScratch(async (scratch) => {
    const text = await run(task, ['sh', asset('source/git-commit.sh'), repository, commit, scratch], {
      env: gitEnvironment,
      stdout: 'capture',
      failure: `git cannot fetch commit ${commit} from ${withoutCredentials(repository)}`,
    });
    const [hash = '', time] = text.trim().split(' ');
    return { commit: hash, time: Number(time) };
  });
}
