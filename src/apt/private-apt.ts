import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { asset } from '../files/assets.js';
import { isFile, listDirectory, makeDirectory } from '../files/files.js';
import { proxyVariables } from '../host/proxies.js';
import type { Environment } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { aptSetup, writeAptSetup, type AptSetup } from './setup.js';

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
  const files: AptSetup = { ...setup, 'apt.conf': [neutral, setup['apt.conf'], ...own].join('') };
  // apt reads all its lists again whenever sources.list is newer than its cache.
  const isCurrent = (name: string): boolean => readFileSync(join(etc, name)).equals(Buffer.from(files[name] ?? '\0'));
  for (const name of listDirectory(etc)) if (!isCurrent(name)) rmSync(join(etc, name));
  writeAptSetup(etc, Object.fromEntries(Object.entries(files).filter(([name]) => !isFile(join(etc, name)))));
  for (const part of ['lists/partial', 'cache/archives/partial']) makeDirectory(join(directory, part));
  return { ...proxyVariables(), APT_CONFIG: join(etc, 'apt.conf') };
}

/** apt.conf's way to say that only one architecture counts, whichever others dpkg has been given. */
export function onlyArchitecture(arch: string): Record<string, string> {
  return { 'APT::Architecture': arch, 'APT::Architectures': arch };
}
