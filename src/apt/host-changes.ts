import { mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatSourceParagraph, type AptSource } from '../debian/sources-list.js';
import { asset } from '../files/assets.js';
import { isAccessible, isFile, listDirectory } from '../files/files.js';
import { hasProgram } from '../host/host.js';
import { attempt, run, toolFailure } from '../processes/process.js';
import { withScratch } from '../processes/scratch.js';
import { rootPrefix } from '../processes/sudo.js';
import type { Task } from '../processes/task.js';
import { SwirlError } from '../text/errors.js';
import { escapeRegExp } from '../text/text.js';
import { hostApt } from './host-config.js';

/** What apt would do to one package. `from` is absent if it is new, and `to` if it goes. */
export interface Action {
  name: string;
  from: string | undefined;
  to: string | undefined;
}

/** The host's own apt, with its configuration. */
export interface HostInstaller {
  /** Needs no privilege, and sees the repository as it is now, whether or not apt knows of it. */
  simulate(words: readonly string[]): Promise<Action[]>;
  refresh(source: AptSource): Promise<void>;
  apply(words: readonly string[]): Promise<void>;
}

const set = (options: Record<string, string>): string[] =>
  Object.entries(options).flatMap(([name, value]) => ['-o', `${name}=${value}`]);
// The host's caches must not be made from a part of its sources.
const WITHOUT_CACHES = set({ 'Dir::Cache::pkgcache': '', 'Dir::Cache::srcpkgcache': '' });
const PATIENT = set({ 'DPkg::Lock::Timeout': '600' });
const KEEPING_EDITS = ['--force-confdef', '--force-confold'].flatMap((flag) => set({ 'DPkg::Options::': flag }));

function remedyFor(said: string): string {
  return /not installable|Unable to locate|Failed to fetch|no installation candidate/.test(said)
    ? "If apt's lists of Debian's packages are old or missing, run 'apt update' as root, and then this command again."
    : 'Mend what it reports, and run the command again.';
}

/** dpkg ends with a list of the packages, or their files, that it failed on. */
export function isBlamed({ details }: SwirlError, name: string): boolean {
  const list = details.join('\n').split('Errors were encountered while processing:')[1] ?? '';
  return new RegExp(String.raw`^ *(.*/(\d+-)?)?${escapeRegExp(name)}([_:].*)?$`, 'm').test(list);
}

const noRoot = (): SwirlError =>
  new SwirlError("changing this machine's packages needs root", {
    hint: "Run the command again in a terminal as a user who may use sudo, or after 'sudo -v', or as root. What is built is kept.",
  });

/** So that nobody waits for a build that cannot be installed. */
export async function requireWayToRoot(task: Task): Promise<void> {
  if (!isAccessible((await hostApt(task)).dpkgDatabase, 'write') && !hasProgram('sudo')) throw noRoot();
}

async function privileged(task: Task): Promise<string[]> {
  const asRoot = isAccessible((await hostApt(task)).dpkgDatabase, 'write') ? [] : await rootPrefix(task);
  if (!asRoot) throw noRoot();
  // sudo would drop APT_CONFIG, and apt would then act on another system than the one that the plan was for.
  const { APT_CONFIG } = process.env;
  return [
    ...asRoot,
    'env',
    'DEBIAN_FRONTEND=noninteractive',
    'LC_ALL=C.UTF-8',
    ...(APT_CONFIG ? [`APT_CONFIG=${APT_CONFIG}`] : []),
  ];
}

export function withHostInstaller<T>(
  task: Task,
  repository: string,
  use: (apt: HostInstaller) => Promise<T>,
): Promise<T> {
  return withScratch(async (scratch) => {
    const malformed = new Set<string>();
    // Asked anew each time, as our own source may have been added since.
    const aptOptions = async (): Promise<string[]> => [
      '-q',
      '-y',
      ...(await withoutMalformedSources(task, scratch, malformed)),
    ];
    return use({
      async simulate(words) {
        const index = [join(repository, 'Packages')].filter(isFile).map((path) => `--with-source=${path}`);
        const result = await attempt(
          { ...task, emit: () => {} },
          ['apt-get', '--simulate', ...(await aptOptions()), ...WITHOUT_CACHES, ...index, ...words],
          { stdout: 'capture' },
        );
        const unmet = /^The following packages have unmet[^]*/m.exec(result.stdout)?.[0] ?? '';
        if (result.status !== 0)
          throw toolFailure(
            'apt sees no way to do that',
            { tail: unmet + result.tail },
            remedyFor(unmet + result.tail),
          );
        return [...result.stdout.matchAll(/^(?:Inst|Remv|Purg) (\S+)(?: \[(\S+)\])?(?: \((\S+))?/gm)].map(
          ([, name = '', from, to]) => ({ name, from, to }),
        );
      },
      async refresh(source) {
        const only = join(scratch, 'only.sources');
        writeFileSync(only, formatSourceParagraph(source));
        const options = set({
          'Dir::Etc::SourceList': only,
          'Dir::Etc::SourceParts': '-',
          'APT::Get::List-Cleanup': '0',
          // The tree is often in a home directory that _apt cannot enter.
          'APT::Sandbox::User': 'root',
        });
        await run(
          task,
          [...(await privileged(task)), 'apt-get', '-q', '--error-on=any', ...options, ...WITHOUT_CACHES, 'update'],
          {
            selfEnding: true,
            failure: 'apt cannot read the repository',
            hint: "If another apt is running, wait for it. If the repository's key has changed, run 'buildswirl deploy user'.",
          },
        );
      },
      async apply(words) {
        const script = [...(await privileged(task)), 'sh', asset('apt/change-host.sh')];
        const explainWait = (): void =>
          task.emit({ type: 'notice', text: 'waiting for apt to finish, so that no package is left half installed' });
        task.signal.addEventListener('abort', explainWait);
        const command = [...script, ...(await aptOptions()), ...PATIENT, ...KEEPING_EDITS, ...words];
        const result = await attempt(task, command, { selfEnding: true }).finally(() =>
          task.signal.removeEventListener('abort', explainWait),
        );
        if (result.status !== 0) throw toolFailure('apt failed', result, remedyFor(result.tail));
      },
    });
  });
}

/** apt does nothing at all while it cannot parse one file of sources, so it is shown the others alone. */
async function withoutMalformedSources(task: Task, scratch: string, malformed: Set<string>): Promise<string[]> {
  const { sourceList, sourceParts } = await hostApt(task);
  for (;;) {
    const parts = listDirectory(sourceParts).filter((name) => !malformed.has(join(sourceParts, name)));
    const directory = malformed.size > 0 ? mkdtempSync(join(scratch, 'parts-')) : sourceParts;
    const main = malformed.has(sourceList) ? '/dev/null' : sourceList;
    const places = set({ 'Dir::Etc::SourceList': main, 'Dir::Etc::SourceParts': directory });
    const options = malformed.size > 0 ? [...places, ...WITHOUT_CACHES] : [];
    if (malformed.size > 0) for (const name of parts) symlinkSync(join(sourceParts, name), join(directory, name));
    const { status, tail } = await attempt(
      { ...task, emit: () => {} },
      ['apt-get', ...options, 'indextargets', '--no-release-info'],
      { stdout: 'capture' },
    );
    const errors = status === 0 ? '' : tail.replace(/^[WN]: .*/gm, '');
    const part = parts.find((name) => errors.includes(join(directory, name)));
    const culprit = part
      ? join(sourceParts, part)
      : errors.replaceAll('\n', ' ').includes(`${sourceList} `) && sourceList;
    if (!culprit || malformed.has(culprit)) return options;
    task.emit({ type: 'warning', text: `apt cannot read ${culprit}, so it is left out` });
    malformed.add(culprit);
  }
}
