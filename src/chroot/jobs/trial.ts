import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isFile, unlessMissing } from '../../files/files.js';
import { toolFailure, type RunResult } from '../../processes/process.js';
import type { Task } from '../../processes/task.js';
import { formatIndex, publishedPackages, type Package } from '../../repository/packages.js';
import { SwirlError } from '../../text/errors.js';
import { lines, plural } from '../../text/text.js';
import { runJob, type Sandbox } from '../sandbox/sandbox.js';
import type { Base } from '../store/base.js';
import { installFailure } from '../store/layers.js';
import { stageCandidates } from './candidates.js';

export interface Trial {
  /** As `name=version`. */
  packages: readonly string[];
  /** What to upgrade from; none for a fresh installation. */
  previous: readonly string[];
  /** Packages that the repository does not have yet, each with its path as its file. */
  candidates: readonly Package[];
  testFile: string | undefined;
}

// What apt, dpkg, the account tools and depmod write for any package.
const HOUSEKEEPING =
  /^\/(tmp\/|run\/|var\/lib\/(apt|dpkg|systemd|ucf)\b|var\/cache\/(apt|debconf|ldconfig|man)\b|var\/log\/(apt\b|dpkg\.log|alternatives\.log)|etc\/(passwd|group|g?shadow|sub[ug]id)-$|etc\/\.pwd\.lock$|(usr\/)?lib\/modules\/[^/]+\/modules\.[\w.]+$)/;

/**
 * Installs, tests and purges packages in a throwaway root, and throws if a step fails or files are left.
 * Gives false if the version to upgrade from can no longer be installed.
 */
export function runTrial(
  task: Task,
  sandbox: Sandbox,
  { lists, base, sources }: Base,
  { packages, previous, candidates, testFile }: Trial,
): Promise<boolean> {
  const offered = candidates.map(({ file, stanza }) => ({ file: `../candidates/${basename(file)}`, stanza }));
  const job = {
    name: 'trial',
    stack: [lists, base],
    sources,
    variables: { PACKAGES: packages.join(' '), PREVIOUS: previous.join(' ') },
    files: { Packages: formatIndex([...offered, ...publishedPackages(sandbox.workspace.repository)]) },
    prepare: (slot: string): void =>
      stageCandidates(
        slot,
        candidates.map(({ file }) => file),
        testFile,
      ),
  };
  return runJob(task, sandbox, job, (result, slot) => {
    const read = (name: string): string => unlessMissing(() => readFileSync(join(slot.path, name), 'utf8')) ?? '';
    if (result.status !== 0) throw stepFailure(read('step').trim() || 'preparing the root', result, sandbox);
    const leftovers = lines(read('leftovers')).filter((path) => !HOUSEKEEPING.test(path));
    if (leftovers.length === 0) return !isFile(join(slot.path, 'obsolete'));
    throw new SwirlError(`purging left ${plural(leftovers.length, 'file')} behind`, {
      details: leftovers.slice(0, 30),
      hint: "Remove them in debian/postrm when its first argument is 'purge'.",
    });
  });
}

function stepFailure(step: string, result: RunResult, { workspace }: Sandbox): SwirlError {
  const tail = result.tail.slice(result.tail.lastIndexOf(`${step}\n`) + 1).replace(/^.*\n/, '');
  if (/Failed to fetch|Unable to fetch/.test(tail))
    return installFailure(result, workspace.settings.offline, 'the dependencies');
  const hint = step.includes('test')
    ? 'The root has only what the package depends on. If a command or module is missing, add its package to RUN_DEPENDS.'
    : 'Check RUN_DEPENDS, CONFLICTS and the maintainer scripts in debian/.';
  return toolFailure(`${step} failed with status ${result.status}`, { tail }, hint);
}
