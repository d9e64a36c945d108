import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { unescape } from 'node:querystring';
import { asset } from '../../files/assets.js';
import { replaceFile } from '../../files/files.js';
import type { MirrorSettings, Registry } from '../../kinds/kind.js';
import { allCaptures } from '../../kinds/reading.js';
import type { Task } from '../../processes/task.js';
import { redact, rememberCredentials } from '../../text/credentials.js';
import type { BuildRoot } from '../build-root.js';
import { withSafeProxies } from '../sandbox/proxy-relay.js';
import { runJob, type SandboxJob } from '../sandbox/sandbox.js';

/** What a job needs in order to reach the user's mirror of a registry. Upstream's build gets it without logins. */
export function registryAccess(
  { variables, files, directories = [] }: MirrorSettings,
  logins: 'with logins' | 'without logins',
): Pick<SandboxJob, 'variables' | 'files' | 'shared'> {
  const all = [...Object.values(variables), ...Object.values(files)].join('\n');
  for (const url of all.match(/\w+:\/\/[^\s,|'"]+/g) ?? []) rememberCredentials(url);
  const shown = (text: string): string =>
    logins === 'with logins' ? text : redact(text).replace(/^\s*\/\/.*\n/gm, '');
  // A mirror may be a directory: file:///srv/wheels, or local-registry = "/srv/crates".
  const named = allCaptures(/(?:file:\/\/|= ")(\/[^\s,|'"]+)/g, all).map((path) => unescape(path));
  return {
    variables: Object.fromEntries(Object.entries(variables).map(([name, value]) => [name, shown(value)])),
    files: Object.fromEntries(Object.entries(files).map(([path, text]) => [`home/${path}`, shown(text)])),
    shared: [...new Set([...named, ...directories])],
  };
}

export interface FetchOrder {
  srcdir: string;
  buildDirectory: string;
  /** The kind whose folder has the script. */
  kind: string;
  registry: Registry;
  lockFiles: readonly string[];
  environment: Record<string, string>;
  destination: string;
}

/** Fetches a source's dependencies into a tarball. Gives whether that worked. */
export function fetchDependencies(task: Task, root: BuildRoot, order: FetchOrder): Promise<boolean> {
  const access = registryAccess(order.registry.mirrorSettings(), 'with logins');
  const { PATH: TOOL_PATH = '', ...environment } = order.environment;
  const variables = {
    ...access.variables,
    ...environment,
    TOOL_PATH,
    SOURCE_DIRECTORY: order.srcdir,
    SOURCE_SUBDIR: order.buildDirectory,
    KIND_DIRECTORY: asset(`kinds/${order.kind}`),
    LOCK_FILES: order.lockFiles.join(' '),
  };
  return withSafeProxies(task, (proxies) => {
    const job = {
      ...access,
      name: 'fetch',
      stack: root.stack,
      sources: root.sources,
      uses: [],
      variables: { ...proxies, ...variables },
    };
    return runJob(task, root.sandbox, job, ({ status }, slot) => {
      if (status === 0)
        replaceFile(order.destination, (partial) => copyFileSync(join(slot.path, 'dependencies.tar'), partial));
      return status === 0;
    });
  });
}
