import { lines, printable } from '../text/text.js';

const MOST_LINES = 14;
const TROUBLE =
  /\b(error|fatal|fail(ed|ure)?|cannot|could not|not found|undefined reference|no such file|permission denied)\b|\*\*\*|^E: /i;
// What each tool on the way up says about a failure further down, and the arguments that merely mention errors.
const ECHO =
  /^(I|W|swirlbuild: (tell|check)): |^dh_\w+: error: .* returned exit code|^dpkg-buildpackage: |^E: Failed autobuilding|^make(\[\d+\])?: (Entering|Leaving|\*\*\* \[debian\/|\*\*\* Waiting)/;
const HARMLESS =
  /-W(no-)?error|^(checking|-- (Looking|Performing|Could NOT find)) |: warning: |^# (FAIL|ERROR|XFAIL): +0/;

/** The part of the log that is the build's own output. debhelper appends whole configure logs after a failure. */
export function ownOutput(log: string): string[] {
  const text = printable(log.replaceAll('\r', '\n'))
    .replace(/^E: Failed autobuilding[^]*/m, '')
    .replace(/^\s*(cd \S+ && )?tail -v -n \\?\+0 [^]*?(?=^dh_\w+: error|$(?![^]))/gm, '');
  return lines(text).filter((line) => !ECHO.test(line));
}

/** The lines that say why a build failed: from the first trouble near the end, with a little before it. */
export function linesThatMatter(log: string): string[] {
  const all = ownOutput(log).slice(-400);
  const isTrouble = (line: string): boolean => TROUBLE.test(line) && !HARMLESS.test(line);
  const compilerError = all.findIndex((line) => /^\S+:\d+(:\d+)?: (fatal )?error\b/.test(line));
  const recent = Math.max(all.length - 40, 0);
  const nearEnd = all.findIndex((line, index) => index >= recent && isTrouble(line));
  const first = [compilerError, nearEnd, all.findLastIndex(isTrouble)].find((index) => index >= 0) ?? all.length;

  const shown = all.slice(Math.max(Math.min(first - 2, all.length - 6), 0));
  const cut = shown.length > MOST_LINES ? [...shown.slice(0, MOST_LINES - 5), '…', ...shown.slice(-4)] : shown;
  return cut.map((line) => (line.length > 240 ? `${line.slice(0, 160)} … ${line.slice(-77)}` : line));
}
