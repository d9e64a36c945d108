import { ownOutput } from '../excerpt.js';

export type Step = 'configure' | 'build' | 'test' | 'install' | 'packaging';

/** A failed build, as its log tells it. */
export interface Failure {
  step: Step;
  /** All that this step printed. Much of it may speak of things that were not found, and did no harm. */
  output: string;
  /** Only the lines around the errors that ended it. */
  fatal: string;
  /** Less still: those errors, with the one line that led to each. */
  lastWords: string;
  /** Where it stopped, whatever else it said. */
  ending: string;
  /** The same for two builds that failed in the same way. */
  signature: string;
}

// dh announces each step, as in "   debian/rules override_dh_auto_test".
const STEP = /^ {3}(?:debian\/rules (?:override|execute_\w+?)_)?dh_(\w+)/;
const STEPS: Record<string, Step> = {
  update_autotools_config: 'configure',
  autoreconf: 'configure',
  auto_configure: 'configure',
  auto_build: 'build',
  auto_test: 'test',
  auto_install: 'install',
};
// What each tool says when it gives up.
const ENDING =
  /^make(\[\d+\])?: \*\*\* (?!.*\(ignored\))|^configure: error|^CMake Error|\bERROR: |^FAILED: |^(\S+:\d+(:\d+)?|cc1\w*|collect2|\S*(gcc|g\+\+|cc|c\+\+)): (fatal )?error\b|^error(\[\w+\])?: |^(E +)?\w*Error: |^npm (ERR!|error)|^autoreconf: error/;
// Temporary files, times and process numbers.
const VARYING = /\/tmp\/\S+|[\d.]+ ?(m?s|seconds)\b|(?<=(?<!Error) )\d{2,}(?![\w.])/g;
const LINES_BEFORE = 6;
const LINES_AFTER = 8;

export function readFailure(log: string): Failure {
  const all = ownOutput(log);
  const start = all.findLastIndex((line) => STEP.test(line));
  const step = start < 0 ? 'build' : (STEPS[STEP.exec(all[start] ?? '')?.[1] ?? ''] ?? 'packaging');
  const own = all.slice(start + 1).slice(-2000);
  const endings = [...own.keys()].filter((index) => ENDING.test(own[index] ?? ''));
  const near = endings.length > 0 ? endings.slice(0, 40) : [own.length - LINES_BEFORE];
  const fatal = own.filter((_, index) => near.some((at) => index >= at - LINES_BEFORE && index <= at + LINES_AFTER));

  // make's line comes after the cause. Other tools go on to explain.
  const reach = (at: number): number => (own[at]?.startsWith('make') ? at : at + LINES_AFTER);
  const lastWords = own.filter((_, index) => near.some((at) => index >= at - 1 && index <= reach(at)));
  const isEnding = (line: string): boolean => endings.length === 0 || ENDING.test(line);
  const isTelling = (line: string): boolean =>
    isEnding(line) || /not found|No such file|cannot find|could not find/i.test(line);
  // Jobs in parallel end in any order.
  const summary = (lines: readonly string[]): string =>
    [step, ...new Set(lines.map((line) => line.replace(VARYING, '')).sort())].join('\n');
  return {
    step,
    output: own.join('\n'),
    fatal: fatal.join('\n'),
    lastWords: lastWords.join('\n'),
    ending: summary(fatal.filter(isEnding)),
    signature: summary(fatal.filter(isTelling)),
  };
}
