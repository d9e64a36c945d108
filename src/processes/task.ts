import { redact } from '../text/credentials.js';
import { SwirlError } from '../text/errors.js';
import { formatDuration } from '../text/units.js';
import { killTagged, newTag } from './reaper.js';

export type TaskEvent =
  /** A tool's output: for the log. */
  | { type: 'log'; text: string }
  /** A buildfile's or hook's output: for the user, and the log. */
  | { type: 'say'; text: string; stream: 'stdout' | 'stderr' }
  | { type: 'notice'; text: string }
  | { type: 'warning'; text: string }
  | { type: 'progress'; label: string; done: number; total: number | undefined }
  /** While the terminal is lent to another program, nothing may be drawn on it. */
  | { type: 'terminal'; lent: boolean };

/** What every long-running function is handed: where to report, and when to stop. */
export interface Task {
  readonly signal: AbortSignal;
  /** Marks the task's processes, so that all of them can be found and ended. */
  readonly tag: string;
  /** Whether somebody is there to answer a question. */
  readonly interactive: boolean;
  emit(event: TaskEvent): void;
}

export interface OwnedTask extends Task {
  abort(reason: SwirlError): void;
  finish(): void;
}

export function redactEvent(event: TaskEvent): TaskEvent {
  return 'text' in event ? { ...event, text: redact(event.text) } : event;
}

/** Starts a task that ends, with all its processes, when it is aborted or its parent is. */
export function startTask(parent: Omit<Task, 'tag'>): OwnedTask {
  const controller = new AbortController();
  const tag = newTag();
  const abort = (reason: unknown): void => {
    if (controller.signal.aborted) return;
    controller.abort(reason);
    killTagged(tag);
  };
  const follow = (): void => abort(parent.signal.reason);
  if (parent.signal.aborted) controller.abort(parent.signal.reason);
  parent.signal.addEventListener('abort', follow);
  return {
    signal: controller.signal,
    tag,
    interactive: parent.interactive,
    emit: parent.emit,
    abort,
    finish: () => parent.signal.removeEventListener('abort', follow),
  };
}

const LONGEST_TIMER = 2 ** 31 - 1;

/** Runs `work`, and aborts the task if that takes longer than `seconds` (0: no limit). */
export async function withTimeout<T>(task: OwnedTask, seconds: number, work: () => Promise<T>): Promise<T> {
  if (seconds === 0) return work();
  const hint = 'The log shows what it was doing. If it only needs longer, raise --timeout.';
  const expire = (): void => task.abort(new SwirlError(`timed out after ${formatDuration(seconds)}`, { hint }));
  const timer = setTimeout(expire, Math.min(seconds * 1000, LONGEST_TIMER));
  try {
    return await work();
  } finally {
    clearTimeout(timer);
  }
}

export async function withTerminal<T>(task: Task, work: () => Promise<T>): Promise<T> {
  task.emit({ type: 'terminal', lent: true });
  try {
    return await work();
  } finally {
    task.emit({ type: 'terminal', lent: false });
  }
}

export function warnerOf(task: Task): (text: string) => void {
  return (text) => task.emit({ type: 'warning', text });
}
