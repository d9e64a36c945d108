import { hasProgram, userId } from '../host/host.js';
import { attempt, runInForeground } from './process.js';
import type { Task } from './task.js';

/** The words that run a command as root, asking for a password only on a terminal; `undefined` if there is no way. */
export async function rootPrefix(task: Task): Promise<string[] | undefined> {
  if (userId === 0) return [];
  if (!hasProgram('sudo')) return undefined;
  const allowed =
    (await attempt(task, ['sudo', '-n', 'true'])).status === 0 ||
    (task.interactive && (await runInForeground(task, ['sudo', '-v'])) === 0);
  return allowed ? ['sudo', '-n'] : undefined;
}
