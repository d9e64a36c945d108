import { parseFinding } from '../checks/findings.js';
import type { Task } from '../processes/task.js';
import type { CheckFinding } from '../text/finding.js';

const LONGEST_LINE = 20_000;
const MOST_WARNINGS = 20;
const MOST_FINDINGS = 200;

/** Picks out the lines of the log that our scripts mark: warnings for the user, and the checks' findings. */
export function relayingWarnings(task: Task, onFinding?: (finding: CheckFinding) => void): Task {
  const told = new Set<string>();
  const found = new Set<string>();
  let unfinished = '';
  return {
    ...task,
    emit(event) {
      task.emit(event);
      if (event.type !== 'log') return;
      const text = unfinished + event.text;
      const end = text.lastIndexOf('\n') + 1;
      unfinished = text.slice(end).slice(0, LONGEST_LINE);
      if (!text.includes('swirlbuild: ')) return;
      for (const line of text.slice(0, end).split('\n')) {
        const warning = /^swirlbuild: tell: (.*)/.exec(line)?.[1];
        if (warning && !told.has(warning) && told.size < MOST_WARNINGS && told.add(warning))
          task.emit({ type: 'warning', text: warning });
        const finding = parseFinding(line);
        if (finding && !found.has(line) && found.size < MOST_FINDINGS && found.add(line)) onFinding?.(finding);
      }
    },
  };
}
