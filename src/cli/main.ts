import { CommanderError } from 'commander';
import { abortOnSignals, dieOf, Interrupted } from '../processes/signals.js';
import { explain, UsageError } from '../text/errors.js';
import { runProgram } from './program.js';

async function main(): Promise<void> {
  // Results must not depend on the user's umask, and apt has to be able to read them.
  process.umask(0o022);
  // A reader that has gone, as in "| head", is no reason to abandon a build.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  const signal = abortOnSignals();
  try {
    const argv = process.argv.slice(2);
    // As a path it would mean the current directory, or the default tree: never what a script with an unset variable wants.
    if (argv.includes('')) {
      throw new UsageError(`argument ${argv.indexOf('') + 1} is empty`, { hint: 'Is a shell variable not set?' });
    }
    await runProgram(argv, signal);
  } catch (error) {
    process.exitCode = await report(signal.aborted ? signal.reason : error);
  }
  if (signal.reason instanceof Interrupted) dieOf(signal.reason.signal);
}

async function report(error: unknown): Promise<number> {
  // Commander has printed its own.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const { formatError } = await import('../report/style.js');
  process.stderr.write(formatError(explain(error)));
  return error instanceof UsageError ? 2 : 1;
}

void main();
