import type { Kind } from '../kinds/kind.js';
import type { Task } from '../processes/task.js';

const LONGEST_LINE = 2000;

/** Turns lines of the log into warnings: those that our scripts mark for it, and those that the kind knows. */
export function relayingWarnings(task: Task, kind?: Kind): Task {
  const told = new Set<string>();
  let unfinished = '';
  return {
    ...task,
    emit(event) {
      task.emit(event);
      if (event.type !== 'log') return;
      const text = unfinished + event.text;
      const end = text.lastIndexOf('\n') + 1;
      unfinished = text.slice(end).slice(0, LONGEST_LINE);
      if (!kind?.warnOf && !text.includes('swirlbuild: tell: ')) return;
      for (const line of text.slice(0, end).split('\n')) {
        const warning = /^swirlbuild: tell: (.*)/.exec(line)?.[1] ?? kind?.warnOf?.(line);
        if (warning && !told.has(warning) && told.add(warning).size <= 20)
          task.emit({ type: 'warning', text: warning });
      }
    },
  };
}
