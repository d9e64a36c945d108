import type { Readable } from 'node:stream';
import { Redactor } from '../text/credentials.js';
import { FULL_DISK_HINT, saysDiskIsFull, SwirlError } from '../text/errors.js';
import { lines } from '../text/text.js';
import { tagEnvironment, watchForSuddenDeath } from './reaper.js';
import { withTerminal, type Task } from './task.js';

export type Environment = Record<string, string | undefined>;

export interface RunOptions {
  cwd?: string;
  /** Added to the neutral environment; `undefined` removes a variable. */
  env?: Environment;
  input?: string | Readable;
  /** Keep standard output for the caller, or hand over the stream. By default it goes to the log. */
  stdout?: 'capture' | ((stream: Readable) => Promise<void>);
  /** The process ends itself when `input` ends, so it is neither marked nor killed. */
  selfEnding?: boolean;
}

export interface RunResult {
  status: number;
  stdout: string;
  /** The end of what went to the log. */
  tail: string;
}

const TAIL_LENGTH = 16_384;
// Settings that would make tar, gzip and patch behave differently from one host to the next.
const toolSettings = /^(TAR_\w+|GZIP|XZ_\w+|BZIP2?|POSIXLY_CORRECT|PATCH_\w+|VERSION_CONTROL|LANGUAGE|CDPATH)$/;

/** The user's environment, less what could change a result. */
export function neutralEnvironment(): Environment {
  const kept = Object.entries(process.env).filter(([name]) => !toolSettings.test(name));
  const PATH = `${process.env.PATH ?? '/usr/bin:/bin'}:/usr/sbin:/sbin`;
  return { ...Object.fromEntries(kept), PATH, LC_ALL: 'C.UTF-8', TZ: 'UTC' };
}

/** Runs a program and returns its status, whatever that is. */
export async function attempt(task: Task, command: readonly string[], options: RunOptions = {}): Promise<RunResult> {
  const { execa } = await import('execa');
  task.signal.throwIfAborted();
  watchForSuddenDeath();
  const [program = '', ...args] = command;
  const child = execa(program, args, {
    cwd: options.cwd ?? '/',
    env: { ...neutralEnvironment(), ...(!options.selfEnding && tagEnvironment(task.tag)), ...options.env },
    extendEnv: false,
    input: options.input ?? '',
    buffer: false,
    reject: false,
    cleanup: false,
  });

  let tail = '';
  let stdout = '';
  const log = (text: string): void => {
    if (text === '') return;
    tail = text.length >= TAIL_LENGTH ? text.slice(-TAIL_LENGTH) : (tail + text).slice(-TAIL_LENGTH);
    task.emit({ type: 'log', text });
  };
  const logAll = (stream: Readable): void => {
    const redactor = new Redactor();
    stream.setEncoding('utf8').on('data', (text: string) => log(redactor.push(text)));
    stream.on('end', () => log(redactor.flush()));
  };
  logAll(child.stderr);
  let consumed: Promise<void> | undefined;
  if (typeof options.stdout === 'function') consumed = options.stdout(child.stdout);
  else if (options.stdout) child.stdout.setEncoding('utf8').on('data', (text: string) => (stdout += text));
  else logAll(child.stdout);

  const [result] = await Promise.all([child, consumed?.catch((error: unknown) => abandon(child, error))]);
  task.signal.throwIfAborted();
  if (result.exitCode === undefined && result.signal === undefined) {
    throw new SwirlError(`cannot run ${program}: ${result.code ?? result.shortMessage}`, {
      hint: "'buildswirl deploy --check' lists the host tools that are missing.",
    });
  }
  return { status: result.exitCode ?? 128, stdout, tail };
}

function abandon(child: { kill(signal: 'SIGKILL'): boolean }, error: unknown): never {
  child.kill('SIGKILL');
  throw error;
}

/** Runs a program that has to succeed, and returns its captured output. */
export async function run(
  task: Task,
  command: readonly string[],
  options: RunOptions & { failure?: string; hint?: string } = {},
): Promise<string> {
  const result = await attempt(task, command, options);
  if (result.status === 0) return result.stdout;
  throw toolFailure(options.failure ?? `${command[0]} failed with status ${result.status}`, result, options.hint);
}

export function toolFailure(message: string, { tail }: Pick<RunResult, 'tail'>, hint?: string): SwirlError {
  return new SwirlError(message, {
    details: lines(tail).slice(-12),
    hint: saysDiskIsFull(tail) ? FULL_DISK_HINT : hint,
  });
}

/** Runs a program on the user's own input and output, in the user's own environment. */
export async function runInForeground(
  task: Task,
  [program = '', ...args]: readonly string[],
  { cwd, env }: Pick<RunOptions, 'cwd' | 'env'> = {},
): Promise<number | undefined> {
  const { execa } = await import('execa');
  watchForSuddenDeath();
  const options = { cwd, env: { ...tagEnvironment(task.tag), ...env }, stdio: 'inherit', reject: false } as const;
  return withTerminal(task, async () => (await execa(program, args, options)).exitCode);
}
