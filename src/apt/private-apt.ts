import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { asset } from '../files/assets.js';
import { makeDirectory, removeTree } from '../files/files.js';
import { proxyVariables } from '../host/proxies.js';
import type { Environment } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { aptSetup, writeAptSetup } from './setup.js';

/** Gives the environment in which the host's apt programs know only these sources, and keep their state in `directory`. */
export async function privateApt(
  task: Task,
  directory: string,
  sourceLines: readonly string[],
  more: Record<string, string> = {},
): Promise<Environment> {
  const etc = join(directory, 'etc');
  const setup = await aptSetup(task, sourceLines, etc);
  const options = {
    'Dir::Etc::sourcelist': join(etc, 'sources.list'),
    'Dir::State': directory,
    'Dir::State::lists': join(directory, 'lists'),
    'Dir::Cache': join(directory, 'cache'),
    'APT::Sandbox::User': 'root',
    'Acquire::Retries': '1',
    ...more,
  };
  const neutral = readFileSync(asset('debian/neutral-apt.conf'), 'utf8');
  const own = Object.entries(options).map(([name, value]) => `${name} "${value}";\n`);
  removeTree(etc);
  writeAptSetup(etc, { ...setup, 'apt.conf': [neutral, setup['apt.conf'], ...own].join('') });
  for (const part of ['lists/partial', 'cache/archives/partial']) makeDirectory(join(directory, part));
  return { ...proxyVariables(), APT_CONFIG: join(etc, 'apt.conf') };
}

/** apt.conf's way to say that only one architecture counts, whichever others dpkg has been given. */
export function onlyArchitecture(arch: string): Record<string, string> {
  return { 'APT::Architecture': arch, 'APT::Architectures': arch };
}
