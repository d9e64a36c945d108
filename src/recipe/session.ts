import { spawn, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import type { Environment } from '../processes/process.js';
import { tagEnvironment, watchForSuddenDeath } from '../processes/reaper.js';
import { claimScratch, type Claim } from '../processes/scratch.js';
import { withTerminal, type Task } from '../processes/task.js';
import type { Workspace } from '../settings/workspace.js';
import { OutputPipe } from './output-pipe.js';
import { buildfileFailure, hookFailure, shellComplaints, type ShellRun } from './shell-errors.js';
import { parseSnapshot, shellCommand, shellEnvironment, sourceable, type Script, type Snapshot } from './shell.js';
import type { Swirl } from './swirl.js';
import type { Hook } from './variables.js';

const EXIT_TRAP_GRACE = 5000;

/** The dash process that sources a buildfile once and runs all its hooks. */
export class Session {
  script: Script = { text: '', guess: undefined };
  snapshot: Snapshot = { variables: {}, hooks: [] };

  #shell: ChildProcess | undefined;
  #pipes: OutputPipe[] = [];
  #copy: Claim | undefined;
  #received = '';
  #stderr = '';
  #exitStatus: number | undefined;
  #wake = (): void => {};

  constructor(
    private readonly task: Task,
    readonly swirl: Swirl,
  ) {}

  /** Sources the buildfile. `preset` is added to the environment. */
  async start(workspace: Workspace, preset?: Environment): Promise<void> {
    const copyPath = async (): Promise<string> => join((this.#copy = await claimScratch()).path, 'build');
    const { file, ...script } = await sourceable(this.swirl, copyPath);
    this.script = script;
    this.task.signal.throwIfAborted();

    const [program = '', ...args] = shellCommand(workspace, 'session');
    const input = this.task.interactive ? '/dev/tty' : '/dev/null';
    const shell = spawn(program, [...args, this.swirl.directory, file, input], {
      stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
      env: { ...shellEnvironment(preset), ...tagEnvironment(this.task.tag) },
    });
    this.#listenTo(shell);
    watchForSuddenDeath();

    if ((await this.#exchange()).survived) this.#openPipes(shell);
    const sourcing = await withTerminal(this.task, () => this.#exchange('source'));
    if (!sourcing.survived) throw buildfileFailure(this.swirl, script.text, sourcing);
    for (const text of shellComplaints(this.swirl, script.text, sourcing)) this.task.emit({ type: 'warning', text });
  }

  set(variables: Record<string, string>): void {
    for (const [name, value] of Object.entries(variables)) this.#send('set', name, value);
  }

  /** Runs a hook, if the buildfile defines it, in `directory` or else where the shell is. */
  async call(hook: Hook, args: readonly string[], directory?: string): Promise<void> {
    if (!this.snapshot.hooks.includes(hook)) return;
    if (directory) this.#send('cd', directory);
    this.#send('arguments', ...args.flatMap((argument) => ['argument', argument]));
    const run = await withTerminal(this.task, () => this.#exchange(hook));
    // After postbuild nothing needs the shell, so it may leave by "exit".
    const returned = run.survived || hook === 'postbuild';
    if (returned && run.status === 0) return;
    if (!run.survived || run.status !== 1 || run.stderr !== '')
      throw hookFailure(this.swirl, this.script.text, hook, run);
    const text = `the ${hook} hook returned 1 without a message; going on (end it with 'true' to silence this)`;
    this.task.emit({ type: 'warning', text });
  }

  async close(): Promise<void> {
    const shell = this.#shell;
    if (shell && this.#exitStatus === undefined) {
      const deadline = setTimeout(() => shell.kill('SIGKILL'), EXIT_TRAP_GRACE);
      this.#channel.end();
      await this.#until(() => this.#exitStatus !== undefined);
      clearTimeout(deadline);
    }
    if (shell) this.#channel.destroy();
    for (const pipe of this.#pipes.splice(0)) pipe.close();
    this.#copy?.release();
  }

  #listenTo(shell: ChildProcess): void {
    this.#shell = shell;
    const ended = (status: number | null): void => {
      this.#exitStatus = status ?? 128;
      this.#wake();
    };
    shell.on('exit', ended).on('error', () => ended(127));
    this.#channel.on('error', () => {});
    this.#channel.setEncoding('utf8').on('data', (text: string) => {
      this.#received += text;
      this.#wake();
    });
  }

  get #channel(): Socket {
    return this.#shell?.stdio[3] as Socket;
  }

  #openPipes(shell: ChildProcess): void {
    this.#pipes = (['stdout', 'stderr'] as const).map(
      (stream, index) =>
        new OutputPipe(`/proc/${shell.pid}/fd/${index + 8}`, (text) => {
          if (stream === 'stderr') this.#stderr = (this.#stderr + text).slice(-8192);
          this.task.emit({ type: 'say', text, stream });
        }),
    );
  }

  #send(...request: string[]): void {
    this.#channel.write(request.map((line) => `${line}\n`).join(''));
  }

  /** Sends a request, if any, and waits for the reply or the shell's end, whichever comes. */
  async #exchange(request?: string): Promise<ShellRun> {
    this.#stderr = '';
    if (request) this.#send(request);
    const replied = (): boolean => this.#received.split('\0').length > 3;
    await this.#until(() => replied() || this.#exitStatus !== undefined);
    for (const pipe of this.#pipes) pipe.drain();
    this.task.signal.throwIfAborted();

    if (!replied()) return { stderr: this.#stderr, survived: false, status: this.#exitStatus ?? 0 };
    const [status, assignments = '', hooks = ''] = this.#received.split('\0');
    this.#received = '';
    this.snapshot = parseSnapshot(assignments, hooks);
    return { stderr: this.#stderr, survived: true, status: Number(status) };
  }

  async #until(condition: () => boolean): Promise<void> {
    while (!condition()) await new Promise<void>((resolve) => (this.#wake = resolve));
  }
}
