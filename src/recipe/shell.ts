import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { asset } from '../files/assets.js';
import { decodeText, encodingGuess, type EncodingGuess } from '../files/encoding.js';
import { neutralEnvironment, type Environment } from '../processes/process.js';
import type { Workspace } from '../settings/workspace.js';
import { rememberCredentials, rememberTokens } from '../text/credentials.js';
import { splitUrlList } from './locations.js';
import type { Swirl } from './swirl.js';
import { HOOKS, VARIABLE_NAMES, type Hook } from './variables.js';

/** The state of the shell after a buildfile or hook has run. */
export interface Snapshot {
  readonly variables: Readonly<Record<string, string>>;
  readonly hooks: readonly Hook[];
}

/** A buildfile's text, and how sure we are of it. */
export interface Script {
  readonly text: string;
  readonly guess: EncodingGuess | undefined;
}

/** The dash command line that runs one of our scripts. `$0` is the launcher, as old buildfiles expect. */
export function shellCommand({ tree, target }: Workspace, script: 'session' | 'survey'): string[] {
  const load = '__swirl_protocol=$1 __swirl_script=$2; shift 2; . "$__swirl_protocol"; . "$__swirl_script"';
  const scripts = [asset('recipe/protocol.sh'), asset(`recipe/${script}.sh`)];
  return ['/bin/dash', '-c', load, join(tree, 'buildswirl'), ...scripts, tree, target.arch];
}

/** A recipe's variables come from its buildfile alone, so a stray VERSION in the environment changes nothing. */
export function shellEnvironment(preset: Environment = {}): Environment {
  const cleared = Object.fromEntries([...VARIABLE_NAMES, 'ARCH', 'IFS', 'ENV'].map((name) => [name, undefined]));
  return { ...neutralEnvironment(), ...cleared, MAKE_JOBS: defaultJobs(), ...preset };
}

export function defaultJobs(processors = availableParallelism()): string {
  const { MAKE_JOBS, DEB_BUILD_OPTIONS = '' } = process.env;
  return MAKE_JOBS || (/\bparallel=(\d+)/.exec(DEB_BUILD_OPTIONS)?.[1] ?? String(processors));
}

/** The buildfile's text, and a file that dash can source: the buildfile, or a clean copy if it is not plain UTF-8. */
export async function sourceable(swirl: Swirl, copyPath: () => Promise<string>): Promise<Script & { file: string }> {
  const bytes = readFileSync(swirl.buildfile);
  const text = decodeText(bytes);
  if (bytes.equals(Buffer.from(text))) return { text, guess: undefined, file: swirl.buildfile };
  const file = await copyPath();
  writeFileSync(file, text);
  return { text, guess: encodingGuess(bytes), file };
}

/** Reads what `__swirl_describe` printed. Dash's `set` quotes each value with '…' and "…" only. */
export function parseSnapshot(assignments: string, hookNames: string): Snapshot {
  const variables: Record<string, string> = {};
  for (const [, name = '', quoted = ''] of assignments.matchAll(/(\w+)=((?:'[^']*'|"[^"]*")*)\n/g)) {
    variables[name] = quoted.includes('"') ? quoted.replace(/'([^']*)'|"([^"]*)"/g, '$1$2') : quoted.slice(1, -1);
  }
  noteCredentials(variables);
  const defined = hookNames.split('\n');
  return { variables, hooks: HOOKS.filter((hook) => defined.includes(hook)) };
}

/** So that they are redacted wherever they turn up. */
function noteCredentials(variables: Record<string, string>): void {
  rememberTokens(variables);
  const { SOURCE = '', EXTRA_SOURCES = '', MIRRORS = '', HOMEPAGE = '', WATCH_URL = '' } = variables;
  for (const url of [SOURCE, ...splitUrlList(`${EXTRA_SOURCES}\n${MIRRORS}`)]) rememberCredentials(url);
  // The query of a page is rarely a secret, but its login is.
  for (const url of [HOMEPAGE, WATCH_URL]) rememberCredentials(url.replace(/\?.*/, ''));
}
