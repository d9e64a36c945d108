import { basename } from 'node:path';
import type { ReportEntry } from '../bulk/report-format.js';
import { htmlPage, markup, pathToLink, type Markup } from '../text/markup.js';
import { formatDuration } from '../text/units.js';
import { tally } from './bulk-view.js';

const STYLE = `
.built { --tone: light-dark(#1a7f37, #56d364) } .failed { --tone: light-dark(#cf222e, #ff7b72) }
.skipped { --tone: light-dark(#9a6700, #e3b341) } .up-to-date { --tone: gray }
.outcome { color: var(--tone); font-weight: 600; white-space: nowrap }
.timeline { width: 35% } .timeline div { height: 1rem; margin-top: .25rem; min-width: 2px; border-radius: 2px; background: var(--tone) }
`;

export function renderHtmlReport(entries: readonly ReportEntry[]): string {
  const all = entries.flatMap(stretchesOf);
  const first = all.reduce((earliest, { start }) => Math.min(earliest, start), Date.now() / 1000);
  const span = all.reduce((longest, { start, seconds }) => Math.max(longest, start + seconds - first), 0.001);
  const percent = (seconds: number): string => `${((100 * seconds) / span).toFixed(2)}%`;
  const bar = (entry: ReportEntry): Markup[] =>
    stretchesOf(entry).map(({ start, seconds, phases }) => {
      const title = phases.map((phase) => `${phase.name} ${formatDuration(phase.seconds)}`).join(', ');
      return markup`<div style="margin-left: ${percent(start - first)}; width: ${percent(seconds)}" title="${title}"></div>`;
    });

  const rows = entries.map(
    (entry) => markup`<tr class="${entry.outcome}">
<td>${entry.name} <small>${entry.version ?? ''}</small></td>
<td><span class="outcome">${entry.outcome}</span> <small>${remark(entry)}</small></td>
<td>${entry.seconds > 0 && formatDuration(entry.seconds)}</td><td class="timeline">${entry.seconds > 0 && bar(entry)}</td><td>${logLink(entry)}</td>
</tr>\n`,
  );
  const body = markup`<h1>masstest: ${tally(entries)}</h1>
<p>Started ${new Date(first * 1000).toUTCString()}; took ${formatDuration(span)}.</p>
${entries.map(failure)}${entries.map(warnings)}<h2>All swirls</h2>
<table>
<tr><th>Swirl</th><th>Outcome</th><th>Time</th><th>Timeline</th><th></th></tr>
${rows}</table>`;
  return htmlPage('masstest report', body, STYLE);
}

/** When a swirl was being worked on: its build, and later its tests. */
function stretchesOf({
  startedAt,
  testedAt,
  seconds,
  phases,
}: ReportEntry): { start: number; seconds: number; phases: ReportEntry['phases'] }[] {
  const tests = phases.filter(({ name }) => ['files', 'test', 'upgrade'].includes(name));
  const testing = tests.reduce((sum, phase) => sum + phase.seconds, 0);
  const build = {
    start: Date.parse(startedAt) / 1000,
    seconds: seconds - testing,
    phases: phases.filter((phase) => !tests.includes(phase)),
  };
  return testedAt ? [build, { start: Date.parse(testedAt) / 1000, seconds: testing, phases: tests }] : [build];
}

function remark({ outcome, phase, culprit, reason, host }: ReportEntry): string {
  return [outcome === 'failed' && `in ${phase}`, culprit && `because ${culprit} failed`, reason, host && `on ${host}`]
    .filter(Boolean)
    .join(' ');
}

function logLink({ log }: ReportEntry): Markup | undefined {
  return log ? markup`<a href="logs/${pathToLink(basename(log))}">log</a>` : undefined;
}

function failure(entry: ReportEntry): Markup | undefined {
  const { error, swirl, phase } = entry;
  if (!error) return undefined;
  return markup`<h2 class="failed"><span class="outcome">${swirl}</span> failed in ${phase ?? ''}</h2>
<pre>${[error.message, ...error.lines].join('\n')}</pre>
<p>${error.hint ?? ''} ${logLink(entry)}</p>\n`;
}

function warnings({ findings, swirl }: ReportEntry): Markup | undefined {
  const items = findings
    .filter(({ severity }) => severity === 'warning')
    .map(({ check, message, remedy }) => markup`<li>[${check}] ${message}. ${remedy ?? ''}</li>\n`);
  return items.length > 0
    ? markup`<h2 class="skipped"><span class="outcome">${swirl}</span> may not work</h2>\n<ul>\n${items}</ul>\n`
    : undefined;
}
