import type { Outcome } from '../pipeline/events.js';
import type { TaskEvent } from '../processes/task.js';
import { printable } from '../text/text.js';
import { formatError, paint, paintError, shortPath } from './style.js';

export function title({ name, version }: Pick<Outcome, 'name' | 'version'>): string {
  return paint.bold(version ? `${name} ${version}` : name);
}

/** Names the swirl, the phase, the lines that matter and the log. */
export function formatFailure({ swirl, phase, error, log }: Outcome): string {
  if (!error) return '';
  const context =
    phase === 'recipe' && error.message.startsWith(swirl.label) ? '' : `${swirl.label} failed in ${phase}: `;
  return formatError(error, context) + (log ? `  Log: ${shortPath(log)}\n` : '');
}

export function formatRemark(event: Extract<TaskEvent, { type: 'notice' | 'warning' }>, prefix = ''): string {
  const label = event.type === 'warning' ? paintError.yellow('warning:') : paintError.cyan('note:');
  return `${label} ${prefix}${printable(event.text).replaceAll('\n', '\n  ')}\n`;
}

export const CHANGED_ADVICE =
  'but the swirl has changed since. Raise REVISION to publish the change, or set DEBUG_RMPKG=1 to replace the package';
