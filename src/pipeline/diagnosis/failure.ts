import { ownOutput } from '../excerpt.js';

export type Step = 'configure' | 'build' | 'test' | 'install' | 'packaging';

/** A failed build, as its log tells it. */
export interface Failure {
  step: Step;
  /** All that this step printed. Much of it may speak of things that were not found, and did no harm. */
  output: string;
  /** Only the lines around the errors that ended it. */
  fatal: string;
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

  // Jobs in parallel end in any order, and take varying times.
  const telling = fatal.filter(
    (line) =>
      endings.length === 0 || ENDING.test(line) || /not found|No such file|cannot find|could not find/i.test(line),
  );
  const signature = [
    step,
    ...new Set(telling.map((line) => line.replace(/\/tmp\/\S+|[\d.]+ ?(m?s|seconds)\b/g, '')).sort()),
  ];
  return { step, output: own.join('\n'), fatal: fatal.join('\n'), signature: signature.join('\n') };
}
