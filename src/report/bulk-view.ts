import type { Outcome, Sink } from '../pipeline/events.js';
import { printable } from '../text/text.js';
import { formatDuration, secondsSince } from '../text/units.js';
import { formatFailure, formatRemark, title } from './outcome-text.js';
import { Activity, Screen, spinner } from './screen.js';
import { isLively, paint } from './style.js';

interface Row {
  name: string;
  began: number;
  phase: string;
  activity: Activity;
  /** Output that does not yet end in a line break. */
  unfinished: string;
}

export function tally(outcomes: Iterable<Pick<Outcome, 'outcome'>>): string {
  const all = [...outcomes];
  const kinds = ['built', 'up-to-date', 'failed', 'skipped'];
  return kinds
    .map((kind) => `${all.filter(({ outcome }) => outcome === kind).length} ${kind.replaceAll('-', ' ')}`)
    .join(', ');
}

/** Shows many builds at once: a line for each that ends and, on a terminal, a live table of those that run. */
export function bulkView({ verbose }: { verbose: boolean }): { sink: Sink; begin(total: number): void; end(): void } {
  const screen = new Screen();
  const rows = new Map<string, Row>();
  const finished = new Map<string, Outcome>();
  let total = 0;

  const table = (): string[] => {
    const width = Math.max(...[...rows.values()].map(({ name }) => name.length), 0);
    const running = [...rows.values()].map(({ name, phase, began, activity }) => {
      const columns = `${name.padEnd(width)}  ${phase.padEnd(9)} ${formatDuration(secondsSince(began)).padStart(6)}  `;
      return `${spinner()} ${columns}${activity.describe(columns.length + 2)}`;
    });
    return [...running, paint.dim(`${finished.size} of ${total} done: ${tally(finished.values())}`)];
  };
  const relayLines = (row: Row, text: string): void => {
    const all = (row.unfinished + text).split('\n');
    row.unfinished = (all.pop() ?? '').slice(-4096);
    screen.print(all.map((line) => `${paint.dim(`${row.name}:`)} ${printable(line)}\n`).join(''));
  };

  const sink: Sink = (event, swirl) => {
    const row = swirl && rows.get(swirl.directory);
    if (event.type === 'start' && swirl) {
      const name = event.recipe.PKGNAME;
      rows.set(swirl.directory, { name, began: Date.now(), phase: '', activity: new Activity(), unfinished: '' });
      if (!row && !isLively(process.stdout))
        screen.print(`${finished.has(swirl.directory) ? 'testing' : 'started'} ${name}\n`);
    } else if (event.type === 'outcome' && swirl) {
      const wasTested = finished.has(swirl.directory);
      rows.delete(swirl.directory);
      finished.set(swirl.directory, event.outcome);
      screen.print(
        `${wasTested ? '' : paint.dim(`[${finished.size}/${total}] `)}${describe(event.outcome, wasTested)}\n`,
      );
      screen.print(formatFailure(event.outcome), process.stderr);
    } else if (event.type === 'notice' || event.type === 'warning') {
      screen.print(formatRemark(event, swirl ? `${swirl.label}: ` : ''), process.stderr);
    } else if (!row) {
      if (event.type === 'say' && !swirl) screen.relay(event.text, process.stdout);
    } else if (event.type === 'phase') {
      Object.assign(row, { phase: event.name, activity: new Activity() });
    } else if ((event.type === 'log' && verbose) || (event.type === 'say' && (verbose || row.phase === 'postbuild'))) {
      relayLines(row, event.text);
    } else if (event.type === 'log' || event.type === 'progress') {
      row.activity.note(event);
    }
  };
  const begin = (count: number): void => {
    total = count;
    screen.animate(table);
  };
  return { sink, begin, end: () => screen.animate() };
}

function describe(outcome: Outcome, wasTested: boolean): string {
  const name = title(outcome);
  if (outcome.outcome === 'failed') return `${paint.red('✗')} ${name} failed in ${outcome.phase}`;
  if (outcome.outcome === 'skipped')
    return `${paint.yellow('-')} ${name} skipped${outcome.culprit ? `, because ${outcome.culprit} failed` : outcome.reason ? `: ${outcome.reason}` : ''}`;
  if (wasTested) return `${paint.green('✓')} ${name} tested`;
  if (outcome.outcome === 'up-to-date')
    return `${paint.dim('=')} ${name} is up to date${outcome.changed ? ', but the swirl has changed: raise REVISION' : ''}`;
  return `${paint.green('✓')} ${name} built in ${formatDuration(outcome.seconds)}${outcome.host ? ` on ${printable(outcome.host)}` : ''}`;
}
