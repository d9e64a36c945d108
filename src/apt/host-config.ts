import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parseSourcesFile, type AptSource } from '../debian/sources-list.js';
import { isAccessible, isFile, listDirectory } from '../files/files.js';
import { run } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { lines } from '../text/text.js';

/** What we use of the host's apt configuration: where its files are, and how it reaches a mirror. */
export interface HostApt {
  etc: string;
  sourceList: string;
  sourceParts: string;
  loginParts: string;
  lists: string;
  dpkgDatabase: string;
  /** The keyrings for sources that name none. */
  trustedKeys: string[];
  loginFiles: string[];
  /** Settings that can change whether a download works, and never what it gives. */
  network: [name: string, value: string][];
}

export interface HostSource extends AptSource {
  file: string;
  line: number;
}

const NETWORK_OPTION =
  /^Acquire::((https?|ftp)::(Proxy(::\S+)?|Proxy-?Auto-?Detect|(\S+::)?(Verify-\S+|CaInfo)|Pipeline-Depth|Dl-Limit)|Check-Valid-Until|Check-Date|ForceIPv[46])$/i;

let known: HostApt | undefined;

export async function hostApt(task: Task): Promise<HostApt> {
  return (known ??= interpret(
    await run(task, ['apt-config', 'dump', '--format', '%f %v%n', 'Dir', 'Acquire'], {
      stdout: 'capture',
      failure: "apt cannot read this machine's configuration",
      hint: "Mend it until 'apt-get update' works.",
    }),
  ));
}

function interpret(dump: string): HostApt {
  const entries = lines(dump).map((line) => line.split(/ (.*)/).slice(0, 2) as [string, string]);
  const values = new Map(entries.map(([name, value]) => [name.toLowerCase(), value]));
  // Each part of a name such as Dir::Etc::parts is relative to the part before it.
  const path = (name: string): string =>
    resolve('/', ...name.split('::').map((_, index, parts) => values.get(parts.slice(0, index + 1).join('::')) ?? ''));
  return {
    etc: path('dir::etc'),
    sourceList: path('dir::etc::sourcelist'),
    sourceParts: path('dir::etc::sourceparts'),
    loginParts: path('dir::etc::netrcparts'),
    lists: path('dir::state::lists'),
    dpkgDatabase: dirname(path('dir::state::status')),
    trustedKeys: readableFiles(path('dir::etc::trusted'), path('dir::etc::trustedparts'), /\.(gpg|asc)$/),
    loginFiles: readableFiles(path('dir::etc::netrc'), path('dir::etc::netrcparts'), /^[^.]*$|\.conf$/),
    network: entries.filter(([name, value]) => value && NETWORK_OPTION.test(name)),
  };
}

function readableFiles(main: string, parts: string, names: RegExp): string[] {
  const inParts = isAccessible(parts, 'read')
    ? listDirectory(parts).filter((name) => /^\w[\w.:-]*$/.test(name) && names.test(name))
    : [];
  return [main, ...inParts.map((name) => join(parts, name))].filter(
    (path) => isAccessible(path, 'read') && isFile(path),
  );
}

export function hostSources({ sourceList, sourceParts }: HostApt): HostSource[] {
  return readableFiles(sourceList, sourceParts, /\.(list|sources)$/).flatMap((file) =>
    parseSourcesFile(readFileSync(file, 'utf8'), file).flatMap(({ sources, line }) =>
      sources.map((source) => ({ ...source, file, line })),
    ),
  );
}
