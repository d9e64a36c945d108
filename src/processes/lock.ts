import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, fstatSync, openSync, statSync } from 'node:fs';
import { makeDirectory, unlessMissing } from '../files/files.js';
import { SwirlError } from '../text/errors.js';
import { tagEnvironment, watchForSuddenDeath } from './reaper.js';
import type { Task } from './task.js';

export interface Lock {
  release(): void;
}

const BUSY = 75;

/**
 * Locks a directory with flock(1). The lock belongs to our descriptor, so the kernel frees it however we end.
 * Gives `undefined` when the directory is gone or, unless a task is there to wait in, busy.
 */
export async function tryLock(
  directory: string,
  mode: 'shared' | 'exclusive',
  waitIn?: Task,
): Promise<Lock | undefined> {
  let descriptor = unlessMissing(() => openSync(directory, 'r'));
  if (descriptor === undefined) return undefined;
  const identity = fstatSync(descriptor).ino;
  const release = (): void => {
    if (descriptor !== undefined) closeSync(descriptor);
    descriptor = undefined;
  };
  try {
    const flock = spawn('/usr/bin/flock', [`--${mode}`, ...(waitIn ? [] : ['-n', '-E', String(BUSY)]), '0'], {
      stdio: [descriptor, 'ignore', 'ignore'],
      env: waitIn ? tagEnvironment(waitIn.tag) : {},
      signal: waitIn?.signal,
    });
    const [status] = await once(flock, 'exit');
    if (status !== 0 && status !== BUSY) {
      throw new SwirlError(`cannot lock ${directory}`, { hint: 'Keep it on a file system that supports flock.' });
    }
    // Whoever held the lock before us may have removed the directory.
    if (status === 0 && statSync(directory, { throwIfNoEntry: false })?.ino === identity) return { release };
  } catch (error) {
    release();
    throw waitIn?.signal.aborted ? waitIn.signal.reason : error;
  }
  release();
  return undefined;
}

/** Creates the directory if need be and waits for its lock, saying what it waits for. */
export async function lock(task: Task, directory: string, waitingFor: string): Promise<Lock> {
  for (;;) {
    makeDirectory(directory);
    let held = await tryLock(directory, 'exclusive');
    if (held) return held;
    watchForSuddenDeath();
    const announcement = setTimeout(() => task.emit({ type: 'notice', text: `waiting for ${waitingFor}` }), 1000);
    held = await tryLock(directory, 'exclusive', task).finally(() => clearTimeout(announcement));
    if (held) return held;
  }
}

export async function withLock<T>(
  task: Task,
  directory: string,
  waitingFor: string,
  work: () => Promise<T>,
): Promise<T> {
  const held = await lock(task, directory, waitingFor);
  try {
    return await work();
  } finally {
    held.release();
  }
}
