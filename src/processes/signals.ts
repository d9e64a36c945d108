import { setMaxListeners } from 'node:events';
import { SwirlError } from '../text/errors.js';

export class Interrupted extends SwirlError {
  constructor(readonly signal: NodeJS.Signals) {
    super(`interrupted by ${signal}`);
  }
}

let interruptsAreOurs = true;

/** Turns the first SIGINT, SIGTERM or SIGHUP into an orderly abort. A second one ends the program at once. */
export function abortOnSignals(): AbortSignal {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => {
      if (signal === 'SIGINT' && !interruptsAreOurs) return;
      if (controller.signal.aborted && signal !== 'SIGHUP') dieOf(signal);
      controller.abort(new Interrupted(signal));
    });
  }
  return controller.signal;
}

/** Ends by the signal itself, which tells a calling shell to stop its script too. */
export function dieOf(signal: NodeJS.Signals): void {
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
}

/** For the time that a shell of the user's has the terminal, where Ctrl-C is meant for it. */
export async function whileIgnoringInterrupts<T>(work: () => Promise<T>): Promise<T> {
  interruptsAreOurs = false;
  try {
    return await work();
  } finally {
    interruptsAreOurs = true;
  }
}
