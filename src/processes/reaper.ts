import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { asset } from '../files/assets.js';

const runId = `${process.pid}-${Date.now().toString(36)}`;
// One variable per run, so that a buildswirl started by a hook keeps its parent's mark too.
const variable = `SWIRLBUILD_TASK_${runId.replace('-', '_')}`;
let tagsIssued = 0;
let watcher: ChildProcess | undefined;

export function newTag(): string {
  return String(++tagsIssued);
}

export function tagEnvironment(tag: string): Record<string, string> {
  return { [variable]: tag };
}

/** Kills every process that inherited the tag, however deep or detached. */
export function killTagged(tag: string): void {
  spawnSync('/bin/sh', [asset('processes/reaper.sh'), 'now', `${variable}=${tag}`], { stdio: 'ignore' });
}

/** Leaves a process behind that kills all tagged processes if we die without saying goodbye, as with SIGKILL. */
export function watchForSuddenDeath(): void {
  if (watcher) return;
  const args = [asset('processes/reaper.sh'), 'watch', `${variable}=[0-9]*`];
  watcher = spawn('/bin/sh', args, { stdio: ['pipe', 'ignore', 'ignore'], detached: true, cwd: '/' });
  const lifeline = watcher.stdin as Socket;
  lifeline.on('error', () => {}).unref();
  watcher.unref();
  process.once('exit', () => lifeline.write('goodbye\n'));
}
