import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { listDirectory, makeDirectory } from '../../files/files.js';
import { toolFailure } from '../../processes/process.js';
import type { Task } from '../../processes/task.js';
import { formatIndex, publishedPackages } from '../../repository/packages.js';
import { lines, printable } from '../../text/text.js';
import { runJob, type Sandbox } from '../sandbox/sandbox.js';
import type { Base } from '../store/base.js';
import { installFailure } from '../store/layers.js';
import { stageCandidates } from './candidates.js';

/** One try at starting a command. */
export interface Start {
  /** A path, or TEST_FILE. */
  command: string;
  option: string | undefined;
  status: number;
  output: string;
}

export interface Candidates {
  debs: readonly string[];
  /** The paths to start. */
  commands: readonly string[];
  /** The names to look for. */
  called: readonly string[];
  testFile: string | undefined;
}

export const TEST_FILE = '/tmp/swirl-test';
/** The status of one that was still running when its time was up. */
export const STOPPED = 137;
const SECONDS_EACH = 10;

/** Installs packages that are not published yet in a throwaway root, and starts their commands and the swirl's test. */
export function runStarts(
  task: Task,
  sandbox: Sandbox,
  { lists, base, sources }: Base,
  { debs, commands, called, testFile }: Candidates,
): Promise<{ starts: Start[]; absent: string[] }> {
  const job = {
    name: 'starts',
    stack: [lists, base],
    sources,
    variables: { SECONDS_EACH: String(SECONDS_EACH) },
    files: {
      // An earlier build of the same version would be taken in their place.
      Packages: formatIndex(
        publishedPackages(sandbox.workspace.repository).filter(
          ({ file }) => !debs.some((deb) => basename(deb) === file),
        ),
      ),
      commands: commands.map((path) => `${path}\n`).join(''),
      called: called.map((name) => `${name}\n`).join(''),
    },
    prepare(slot: string): void {
      makeDirectory(join(slot, 'starts'));
      stageCandidates(slot, debs, testFile);
    },
  };
  return runJob(task, sandbox, job, (result, slot) => {
    if (/Failed to fetch|Unable to fetch/.test(result.tail) && result.status !== 0)
      throw installFailure(result, sandbox.workspace.settings.offline, 'the dependencies');
    if (result.status !== 0)
      throw toolFailure(
        'the package does not install',
        result,
        'Check RUN_DEPENDS, CONFLICTS and the maintainer scripts in debian/.',
      );
    const read = (name: string): string => readFileSync(join(slot.path, 'starts', name), 'utf8');
    const numbers = listDirectory(join(slot.path, 'starts')).filter((name) => !name.includes('.'));
    const starts = numbers
      .sort((a, b) => Number(a) - Number(b))
      .map((name) => {
        const [status, command = '', option] = lines(read(name));
        return { command, option, status: Number(status), output: printable(read(`${name}.output`)) };
      });
    return { starts, absent: lines(readFileSync(join(slot.path, 'absent'), 'utf8')) };
  });
}
