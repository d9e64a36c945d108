// For leaving out the branches of a build file that a default build on Linux does not take.

/** Whether a condition holds; `undefined` if reading cannot tell. */
export type Judge = (condition: string) => boolean | undefined;

/** Each matches a whole line. The first group of the first two is the condition. */
export interface Syntax {
  opening: RegExp;
  alternative: RegExp;
  otherwise: RegExp;
  closing: RegExp;
}

const OTHER_SYSTEM =
  /\b(win32|windows\w*|mingw\w*|msvc|msys\w*|cygwin\w*|darwin|apple|macos\w*|osx|ios|\w+bsd|dragonfly|haiku|sunos|solaris|aix|android|emscripten)\b/i;

export function namesOtherSystem(condition: string): boolean {
  return OTHER_SYSTEM.test(condition) && !/linux|unix/i.test(condition);
}

/** The lines that are surely read, and those that may be. */
export function liveLines(text: string, syntax: Syntax, judge: Judge): { sure: string; possible: string } {
  const open: { holds: boolean | undefined; earlier: boolean | undefined }[] = [];
  const [sure, possible] = [[] as string[], [] as string[]];
  for (const line of text.split('\n')) {
    const innermost = open.at(-1);
    const alternative = syntax.alternative.exec(line)?.[1];
    const opening = syntax.opening.exec(line)?.[1];
    if (innermost && (alternative !== undefined || syntax.otherwise.test(line))) {
      // Whether an earlier branch was taken.
      innermost.earlier =
        innermost.earlier || innermost.holds || (innermost.earlier === false ? innermost.holds : undefined);
      const own = alternative === undefined ? true : judge(alternative);
      innermost.holds = innermost.earlier || own === false ? false : innermost.earlier === false ? own : undefined;
    } else if (opening !== undefined) open.push({ holds: judge(opening), earlier: false });
    else if (syntax.closing.test(line)) open.pop();
    else if (open.every(({ holds }) => holds)) sure.push(line);
    else if (open.every(({ holds }) => holds !== false)) possible.push(line);
  }
  return { sure: sure.join('\n'), possible: possible.join('\n') };
}

/** For conditions made of `and`, `or` and `not`, given a judge for the rest. Brackets are beyond it. */
export function withLogic(judgeTerm: Judge): Judge {
  const judge: Judge = (condition) => {
    if (/(^|\s)\(/.test(condition)) return undefined;
    const any = condition.split(/\s+or\s+/i);
    const parts = any.length > 1 ? any : condition.split(/\s+and\s+/i);
    if (parts.length > 1) {
      const verdicts = parts.map(judge);
      const deciding = any.length > 1;
      return verdicts.includes(deciding) ? deciding : verdicts.includes(undefined) ? undefined : !deciding;
    }
    const negated = /^\s*not\s+(.*)/i.exec(condition)?.[1];
    const verdict = judgeTerm((negated ?? condition).trim());
    return negated === undefined || verdict === undefined ? verdict : !verdict;
  };
  return judge;
}
