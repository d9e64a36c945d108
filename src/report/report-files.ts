import { constants, copyFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { toReportEntry } from '../bulk/report-format.js';
import { isFile, makeDirectory, mayReplace, replaceFile, writeAtomically } from '../files/files.js';
import type { Outcome } from '../pipeline/events.js';
import { SwirlError } from '../text/errors.js';
import { isOurPage } from '../text/markup.js';
import { renderHtmlReport } from './html-report.js';
import { renderJunit } from './junit.js';

const isOurs: Record<string, (text: string) => boolean> = {
  'index.html': (text) => isOurPage(text, 'masstest report'),
  'junit.xml': (text) => text.includes('<testsuites name="masstest"'),
  'report.json': (text) => /^\{\s*"swirls": \[(\]|\s*\{[^]*"outcome":)/.test(text),
};

/** The files of an earlier report in a directory. */
export function ownReportFiles(directory: string): string[] {
  return Object.entries(isOurs)
    .map(([name, test]) => ({ path: join(directory, name), test }))
    .filter(({ path, test }) => isFile(path) && statSync(path).size > 0 && mayReplace(path, test))
    .map(({ path }) => path);
}

/** Makes the directory, and refuses one where the report would replace a file of the user's. */
export function prepareReport(directory: string): void {
  makeDirectory(directory);
  const foreign = Object.entries(isOurs).find(([name, test]) => !mayReplace(join(directory, name), test))?.[0];
  if (!foreign) return;
  throw new SwirlError(`${join(directory, foreign)} is not from an earlier report, and would be overwritten`, {
    hint: 'Name another directory with --report, or move that file.',
  });
}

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
