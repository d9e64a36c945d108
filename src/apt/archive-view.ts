import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { releaseName } from '../host/distribution.js';
import { withLock } from '../processes/lock.js';
import { attempt, toolFailure, type Environment, type RunResult } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import type { Workspace } from '../settings/workspace.js';
import { SwirlError } from '../text/errors.js';
import { backportsSource, distributionSources, identifySources } from './mirrors.js';
import { onlyArchitecture, privateApt } from './private-apt.js';

/** Lists of the Debian archive, fetched by the host's apt into our cache. Needs no privilege. */
export interface ArchiveView {
  directory: string;
  /** Makes apt-get and apt-cache use these lists. */
  env: Environment;
  /** Changes whenever the lists have been fetched again. */
  fetchedAt: number;
}

export interface ViewRequest {
  /** The name of an apt index target: Sources, Packages or Contents-deb. */
  index: 'Sources' | 'Packages' | 'Contents-deb';
  suite: string;
  maxAge: number;
  /** The release's backports, in place of the release. */
  backports?: boolean;
}

/** Runs `use` with lists no older than `maxAge` seconds, or with older ones when the mirror cannot be asked. */
export async function withArchiveView<T>(
  task: Task,
  workspace: Workspace,
  { index, suite, maxAge, backports }: ViewRequest,
  use: (view: ArchiveView) => Promise<T>,
): Promise<T> {
  const { cache, settings, target } = workspace;
  const all = await distributionSources(task, workspace, suite, index === 'Sources' ? 'deb-src' : 'deb');
  // Point releases add few files, so the large Contents index is fetched for the release alone.
  const sources = backports ? backportsSource(all) : index === 'Contents-deb' ? all.slice(0, 1) : all;
  const directory = join(cache, 'archive', `${index}-${suite}-${target.arch}-${identifySources(sources)}`);
  const subject = `the ${index} index of ${releaseName(suite)}`;
  return withLock(task, directory, `another run to fetch ${subject}`, async () => {
    const stamp = join(directory, 'fetched');
    const fetchedAt = (): number | undefined => statSync(stamp, { throwIfNoEntry: false })?.mtimeMs;
    const env = await privateApt(task, directory, sources, {
      ...onlyArchitecture(target.arch),
      ...indexOptions(index),
    });

    if (!settings.offline && Date.now() - (fetchedAt() ?? 0) >= maxAge * 1000) {
      const update = await attempt(task, ['apt-get', '--error-on=any', 'update'], { env });
      if (update.status === 0) writeFileSync(stamp, '');
      else if (!fetchedAt())
        throw toolFailure(
          `cannot fetch ${subject}: ${aptsReason(update)}`,
          update,
          "Check the network, and the mirror's key and login.",
        );
    }
    const time = fetchedAt();
    if (!time) throw new SwirlError(`${subject} is not cached`, { hint: 'Run once without --offline.' });
    return use({ directory, env, fetchedAt: time });
  });
}

function aptsReason({ tail }: RunResult): string {
  return /^[EW]: (.*)/m.exec(tail)?.[1] ?? 'apt gave no reason';
}

function indexOptions(index: ViewRequest['index']): Record<string, string> {
  if (index !== 'Contents-deb') return {};
  const target = (name: string, MetaKey: string): [string, string][] =>
    Object.entries({
      MetaKey,
      ShortDescription: 'Contents-$(ARCHITECTURE)',
      Description: `$(RELEASE) ${MetaKey}`,
      KeepCompressed: 'true',
      PDiffs: 'false',
    }).map(([key, value]) => [`Acquire::IndexTargets::deb::${name}::${key}`, value]);
  return Object.fromEntries([
    ['Acquire::IndexTargets::deb::Packages::DefaultEnabled', 'false'],
    ...target('Contents-deb', '$(COMPONENT)/Contents-$(ARCHITECTURE)'),
    // Ubuntu has one file for all components. apt passes over whichever the Release file does not list.
    ...target('Contents-whole', 'Contents-$(ARCHITECTURE)'),
  ]);
}
