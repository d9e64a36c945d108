import { STOPPED, TEST_FILE, type Start } from '../../chroot/jobs/starts.js';
import { needsIn } from '../../pipeline/diagnosis/providers.js';
import { lines } from '../../text/text.js';

// What one try at starting a command says of it.

// The shell's for a command that cannot run, and those of SIGILL, SIGABRT, SIGBUS, SIGFPE and SIGSEGV.
const DEATHS = [126, 127, 132, 134, 135, 136, 139];
// It never got to its own first line.
const UNLOADABLE =
  /symbol lookup error|Compilation failed|SyntaxError|^ImportError|Cannot find module|version `GLIBC|bad interpreter/m;
const CRASH = /^Traceback |^thread .* panicked|^panic: |Segmentation fault/m;
const LACKS_FILE = /No such file|(cannot|can't|could not|failed to|unable to) (open|load|find|read)/i;
// The user's own files, the machine's, and configuration that is yet to be written.
const NOT_THE_PACKAGES = /\/tmp\/test|\/(dev|sys|run|etc)\//;
const USAGE = /\busage\b|\boptions?\b/i;
const ABSENT = String.raw`(?<![/_])\b(\w+_)?(display|terminal|tty|wayland|compositor|d-?bus|device|runtime_dir)\b(?![/_]|\.\w)`;
// It got as far as looking for what a throwaway root cannot have.
const OUT_OF_ITS_ELEMENT = new RegExp(
  String.raw`\b(not?|can't|cannot|unable|fail\w*|error|missing|without|requires?|needs?)\b.{0,50}${ABSENT}|` +
    String.raw`${ABSENT}.{0,40}\b(not|fail\w*|error|missing|required|invalid|unset)\b|/dev/tty|ioctl for device|qt\.qpa\.|must be (run as )?root`,
  'i',
);

export function hasFailed({ command, option = '', status, output }: Start): boolean {
  if (status === 0 || command === TEST_FILE) return status !== 0;
  if (needsIn(output).length > 0 || UNLOADABLE.test(output)) return true;
  if (status === STOPPED || OUT_OF_ITS_ELEMENT.test(lines(output).slice(-6).join('\n'))) return false;
  // It may have taken the option for the name of a file.
  const lacksFile = lines(output).some(
    (line) => LACKS_FILE.test(line) && !(option && line.includes(option)) && !NOT_THE_PACKAGES.test(line),
  );
  return CRASH.test(output) || DEATHS.includes(status) || (lacksFile && !USAGE.test(output));
}

/** Refusing the option is an answer too. */
export function answers({ status, option = '', output }: Start): boolean {
  return status === 0 || status === STOPPED || USAGE.test(output) || output.includes(option);
}

export function showsLife(start: Start): boolean {
  return answers(start) || /\d\.\d/.test(start.output) || OUT_OF_ITS_ELEMENT.test(start.output);
}
