import { join } from 'node:path';
import { listDirectory } from '../files/files.js';
import { hostArchitecture } from '../host/host.js';
import { attempt, run } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { lines } from '../text/text.js';
import { hostApt } from './host-config.js';

export interface Installed {
  name: string;
  version: string;
  source: string;
  /** By apt-mark hold. */
  isHeld: boolean;
  /** False while dpkg has yet to finish with it. */
  isWhole: boolean;
}

export interface HostPackages {
  installed: Map<string, Installed>;
  /** Removed, but for their configuration. */
  leftovers: Map<string, Installed>;
  /** dpkg was cut off, and apt will do nothing until it has finished. */
  wasInterrupted: boolean;
}

const FORMAT = '${Package} ${Architecture} ${Version} ${source:Package} ${db:Status-Want} ${db:Status-Status}\n';

export async function hostPackages(task: Task): Promise<HostPackages> {
  const { dpkgDatabase } = await hostApt(task);
  const listing = await run(task, ['dpkg-query', `--admindir=${dpkgDatabase}`, '--show', `--showformat=${FORMAT}`], {
    stdout: 'capture',
    failure: 'dpkg cannot say what is installed',
  });
  const installed = new Map<string, Installed>();
  const leftovers = new Map<string, Installed>();
  for (const line of lines(listing)) {
    const [name = '', arch, version = '', source = '', want, state = ''] = line.split(' ');
    const item = { name, version, source, isHeld: want === 'hold', isWhole: state === 'installed' };
    if ((arch === 'all' || arch === hostArchitecture()) && state !== 'not-installed')
      (state === 'config-files' ? leftovers : installed).set(name, item);
  }
  const wasInterrupted = listDirectory(join(dpkgDatabase, 'updates')).some((name) => /^\d+$/.test(name));
  return { installed, leftovers, wasInterrupted };
}

/** Those that apt installed for another's sake, and may remove with it. */
export async function automaticPackages(task: Task): Promise<Set<string>> {
  const command = ['apt-mark', '-o', 'Dir::Etc::SourceList=/dev/null', '-o', 'Dir::Etc::SourceParts=-', 'showauto'];
  const caches = ['pkgcache', 'srcpkgcache'].flatMap((name) => ['-o', `Dir::Cache::${name}=`]);
  return new Set(lines((await attempt(task, [...command, ...caches], { stdout: 'capture' })).stdout));
}
