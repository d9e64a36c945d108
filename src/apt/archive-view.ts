import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SwirlError } from '../system/errors.js';
import { keyOf } from '../system/hash.js';
import { withLock } from '../system/lock.js';
import { attempt, toolFailure } from '../system/process.js';
import type { Task } from '../system/task.js';
import type { Workspace } from '../system/workspace.js';
import { debianSources, privateState } from './host-sources.js';

/** Lists of the Debian archive, fetched by the host's apt into our cache. Needs no privilege. */
export interface ArchiveView {
  directory: string;
  /** Makes apt-get and apt-cache use these lists. */
  options: string[];
  /** Changes whenever the lists have been fetched again. */
  fetchedAt: number;
}

export interface ViewRequest {
  /** The name of an apt index target: Sources, Packages or Contents-deb. */
  index: 'Sources' | 'Packages' | 'Contents-deb';
  suite: string;
  maxAge: number;
}

const contentsTarget = {
  MetaKey: '$(COMPONENT)/Contents-$(ARCHITECTURE)',
  ShortDescription: 'Contents-$(ARCHITECTURE)',
  Description: '$(RELEASE)/$(COMPONENT) $(ARCHITECTURE) Contents',
  KeepCompressed: 'true',
  PDiffs: 'false',
};

/** Runs `use` with lists no older than `maxAge` seconds, or with older ones when the mirror cannot be asked. */
export async function withArchiveView<T>(
  task: Task,
  { cache, settings, target }: Workspace,
  { index, suite, maxAge }: ViewRequest,
  use: (view: ArchiveView) => Promise<T>,
): Promise<T> {
  const key = keyOf(settings.mirror, settings.securityMirror).slice(0, 8);
  const directory = join(cache, 'archive', `${index}-${suite}-${target.arch}-${key}`);
  return withLock(task, directory, `another run to fetch Debian's ${index} index`, async () => {
    const stamp = join(directory, 'fetched');
    const fetchedAt = (): number | undefined => statSync(stamp, { throwIfNoEntry: false })?.mtimeMs;
    const options = [
      ...privateState(directory),
      ...indexOptions(directory, index, target.arch).flatMap((option) => ['-o', option]),
    ];

    if (!settings.offline && Date.now() - (fetchedAt() ?? 0) >= maxAge * 1000) {
      const sources = await debianSources(task, settings, suite, index === 'Sources' ? 'deb-src' : 'deb');
      // Point releases add few files, so the large Contents index is fetched for the release alone.
      writeFileSync(
        join(directory, 'sources.list'),
        `${(index === 'Contents-deb' ? sources.slice(0, 1) : sources).join('\n')}\n`,
      );
      const update = await attempt(task, ['apt-get', ...options, '--error-on=any', 'update']);
      if (update.status === 0) writeFileSync(stamp, '');
      else if (!fetchedAt())
        throw toolFailure(`cannot fetch the ${index} index of Debian ${suite}`, update, 'Check the network.');
    }
    const time = fetchedAt();
    if (!time)
      throw new SwirlError(`the ${index} index of Debian ${suite} is not cached`, {
        hint: 'Run once without --offline.',
      });
    return use({ directory, options, fetchedAt: time });
  });
}

function indexOptions(directory: string, index: ViewRequest['index'], arch: string): string[] {
  const contents = Object.entries(contentsTarget).map(
    ([name, value]) => `Acquire::IndexTargets::deb::Contents-deb::${name}=${value}`,
  );
  return [
    `Dir::Etc::SourceList=${join(directory, 'sources.list')}`,
    'Dir::Etc::SourceParts=/dev/null',
    'Dir::Cache::pkgcache=pkgcache.bin',
    'Acquire::Retries=1',
    `APT::Architecture=${arch}`,
    `APT::Architectures=${arch}`,
    ...(index === 'Contents-deb' ? contents : []),
    `Acquire::IndexTargets::deb::Contents-deb::DefaultEnabled=${index === 'Contents-deb'}`,
    `Acquire::IndexTargets::deb::Packages::DefaultEnabled=${index === 'Packages'}`,
  ];
}
