import type { Outcome, Sink } from '../pipeline/events.js';
import { plural, printable } from '../text/text.js';
import { formatDuration, secondsSince } from '../text/units.js';
import { CHANGED_ADVICE, formatFailure, formatRemark, title } from './outcome-text.js';
import { Activity, Screen, spinner } from './screen.js';
import { indent, paint, shortPath } from './style.js';

function phaseLine(mark: string, name: string, seconds: number): string {
  return `  ${mark} ${name.padEnd(9)} ${formatDuration(seconds).padStart(6)}  `;
}

const PHASE_LINE_WIDTH = phaseLine('x', '', 0).length;

/** Shows one piece of work at a time: a line per phase, and what is going on in the current one. */
export function buildView({ verbose }: { verbose: boolean }): Sink {
  const screen = new Screen();
  let activity = new Activity();

  return (event) => {
    switch (event.type) {
      case 'start':
        return screen.print(
          `${title({ name: event.recipe.PKGNAME, version: event.recipe.version })} ${paint.dim(`(${event.recipe.swirl.label})`)}\n`,
        );
      case 'phase': {
        const began = Date.now();
        activity = new Activity();
        return screen.animate(() => [
          phaseLine(spinner(), event.name, secondsSince(began)) + activity.describe(PHASE_LINE_WIDTH),
        ]);
      }
      case 'phase-end': {
        screen.animate();
        const line = phaseLine(event.ok ? paint.green('✓') : paint.red('✗'), event.name, event.seconds);
        return screen.print(`${event.note ? line + paint.dim(printable(event.note)) : line.trimEnd()}\n`);
      }
      case 'log':
      case 'progress':
        return verbose && event.type === 'log' ? screen.relay(event.text, process.stdout) : activity.note(event);
      case 'say':
        return screen.relay(event.text, process[event.stream]);
      case 'notice':
      case 'warning':
        return screen.print(formatRemark(event), process.stderr);
      case 'terminal':
        return screen.lend(event.lent);
      case 'outcome':
        return screen.print(
          formatOutcome(event.outcome),
          event.outcome.error || event.outcome.culprit ? process.stderr : process.stdout,
        );
    }
  };
}

function formatOutcome(outcome: Outcome): string {
  const paths = outcome.packages.map((path) => `${shortPath(path)}\n`).join('');
  switch (outcome.outcome) {
    case 'built':
      return `Built ${title(outcome)} in ${formatDuration(outcome.seconds)}:\n${indent(paths)}${doubts(outcome, 'see above')}`;
    case 'up-to-date':
      return `${title(outcome)} is already built${outcome.changed ? `, ${CHANGED_ADVICE}` : ''}:\n${indent(paths)}${doubts(outcome, "see 'buildswirl lint --packages'")}`;
    case 'skipped':
      if (outcome.reason) return `${outcome.swirl.label} is skipped: ${outcome.reason}.\n`;
      return `${outcome.swirl.label} was not built, because ${outcome.culprit} failed.\n`;
    case 'failed':
      return formatFailure(outcome);
  }
}

function doubts({ findings }: Outcome, where: string): string {
  const count = findings.filter(({ severity }) => severity === 'warning').length;
  return count > 0
    ? `${paint.yellow('It may not work as it is:')} its checks gave ${plural(count, 'warning')}; ${where}.\n`
    : '';
}
