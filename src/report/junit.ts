import type { ReportEntry } from '../bulk/report-format.js';
import { markup, type Markup } from '../text/markup.js';

export function renderJunit(entries: readonly ReportEntry[]): string {
  const count = (kind: ReportEntry['outcome']): number => entries.filter(({ outcome }) => outcome === kind).length;
  const seconds = entries.reduce((sum, entry) => sum + entry.seconds, 0).toFixed(3);
  const totals = markup`name="masstest" tests="${entries.length}" failures="${count('failed')}" errors="0" skipped="${count('skipped')}" time="${seconds}"`;
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites ${totals}>
  <testsuite ${totals}>
${entries.map(testCase)}  </testsuite>
</testsuites>
`.text;
}

function testCase({ name, swirl, seconds, outcome, error, phase, culprit, reason }: ReportEntry): Markup {
  const failure =
    error &&
    markup`<failure type="${phase ?? ''}" message="${error.message}">${[...error.lines, error.hint ?? ''].join('\n')}</failure>`;
  const skipped =
    outcome === 'skipped' && markup`<skipped message="${culprit ? `${culprit} failed` : (reason ?? 'interrupted')}"/>`;
  return markup`    <testcase classname="${swirl}" name="${name}" time="${seconds.toFixed(3)}">${failure ?? skipped}</testcase>\n`;
}
