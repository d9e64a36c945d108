import { SwirlError } from '../text/errors.js';
import { lines } from '../text/text.js';
import { findBashism } from './bashisms.js';
import type { Swirl } from './swirl.js';
import type { Hook } from './variables.js';

export interface ShellRun {
  /** False when the shell itself ended. */
  survived: boolean;
  status: number;
  stderr: string;
}

interface Complaint {
  line: number;
  message: string;
}

function complaints({ stderr }: ShellRun): Complaint[] {
  return lines(stderr).flatMap((text) => {
    const match = /\/buildswirl: (\d+): (?:\/.*?\/(?:build|\d+): |(?:download|prebuild|postbuild): )?(.*)/.exec(text);
    return match ? [{ line: Number(match[1]), message: match[2] ?? '' }] : [];
  });
}

function remedyFor(source = ''): string | undefined {
  if (/^\s*[A-Z_]+(\s+=|=\s+\S)/.test(source)) return 'Leave no space around the =.';
  return (
    findBashism(source) ??
    (/^\s*[A-Z_]+=[^"'\s]+\s+[^#\s]/.test(source) ? 'Put a value that has spaces in quotes.' : undefined)
  );
}

/** Dash reports a bad expansion for its whole command, which may span lines. */
function faultyLine(text: string, { line, message }: Complaint): number {
  const source = text.trimEnd().split('\n');
  const suspects = source.flatMap((code, index) => (/(?<!\\)\$\{\w+(\/|\^|,|:\w|\[)/.test(code) ? [index + 1] : []));
  const [nearest] = message.includes('Bad substitution')
    ? suspects.sort((a, b) => Math.abs(a - line) - Math.abs(b - line))
    : [];
  return Math.min(nearest ?? line, source.length);
}

export function buildfileFailure(swirl: Swirl, text: string, run: ShellRun): SwirlError {
  const complaint = complaints(run).at(-1);
  if (!complaint) {
    return new SwirlError(`${swirl.label}/build ended the shell with status ${run.status}`, {
      hint: "A buildfile sets variables and defines hooks. Look for 'exit', 'exec', or a command that fails under 'set -e'.",
    });
  }
  const line = faultyLine(text, complaint);
  const source = text.split('\n')[line - 1];
  const unclosed = /Unterminated|end of file|EOF/.test(complaint.message);
  const general = unclosed
    ? 'A quote or bracket opened on this line or above it is never closed.'
    : "Buildfiles are POSIX shell, read by dash; 'dash -n build' checks one.";
  return new SwirlError(`${swirl.label}/build:${line}: ${complaint.message}`, {
    details: source ? [`${line} | ${source}`] : [],
    hint: (!unclosed && remedyFor(source)) || general,
  });
}

/** What dash objected to but went on from, such as `[[: not found`. */
export function shellComplaints(swirl: Swirl, text: string, run: ShellRun): string[] {
  return complaints(run).map(({ line, message }) =>
    [`${swirl.label}/build:${line}: ${message}.`, remedyFor(text.split('\n')[line - 1])].filter(Boolean).join(' '),
  );
}

export function hookFailure(swirl: Swirl, text: string, hook: Hook, run: ShellRun): SwirlError {
  const source = text.split('\n');
  const start = source.findIndex((line) => new RegExp(`^\\s*${hook}\\s*\\(`).test(line));
  const place = `${swirl.label}/build${start < 0 ? '' : `:${start + 1}`}`;
  const what = run.survived ? 'failed' : 'ended the shell';
  const hint =
    run.status === 0
      ? "Leave a hook with 'return', not 'exit' or 'exec'."
      : (complaints(run).length > 0 && source.slice(start).map(findBashism).find(Boolean)) ||
        "Mend the hook, or add '|| true' to a command that is allowed to fail.";
  return new SwirlError(`${place}: the ${hook} hook ${what} with status ${run.status}`, {
    details: lines(run.stderr).slice(-8),
    hint,
  });
}
