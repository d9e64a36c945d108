import { constants, copyFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { toReportEntry } from '../bulk/report-format.js';
import type { Outcome } from '../pipeline/events.js';
import { isFile, replaceFile, writeAtomically } from '../system/files.js';
import { renderHtmlReport } from './html-report.js';
import { renderJunit } from './junit.js';

/** Writes a report that stands alone: it has copies of the logs, which the next build would overwrite. */
export function writeReport(directory: string, outcomes: readonly Outcome[]): void {
  const entries = outcomes.map(({ log, ...outcome }) => {
    const copy = log && isFile(log) ? join(directory, 'logs', basename(log)) : undefined;
    if (log && copy && copy !== log)
      replaceFile(copy, (partial) => copyFileSync(log, partial, constants.COPYFILE_FICLONE));
    return toReportEntry({ ...outcome, log: copy });
  });
  writeAtomically(join(directory, 'junit.xml'), renderJunit(entries));
  writeAtomically(join(directory, 'index.html'), renderHtmlReport(entries));
  writeAtomically(join(directory, 'report.json'), `${JSON.stringify({ swirls: entries }, undefined, 2)}\n`);
}
