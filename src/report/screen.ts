import type { TaskEvent } from '../processes/task.js';
import { printable } from '../text/text.js';
import { formatSize } from '../text/units.js';
import { isLively, paint } from './style.js';

const FRAME_MILLISECONDS = 100;
const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';

type LiveArea = ((text: string) => void) & { clear(): void };

/** Lines that scroll by and, on a terminal, a live area below them. */
export class Screen {
  #area: LiveArea | undefined;
  #timer: NodeJS.Timeout | undefined;
  #render: (() => string[]) | undefined;
  #lent = false;
  /** The stream whose last line is unfinished, as after a prompt. */
  #openLine: NodeJS.WriteStream | undefined;

  /** Writes whole lines of ours. */
  print(text: string, stream: NodeJS.WriteStream = process.stdout): void {
    this.#openLine?.write('\n');
    this.relay(text, stream);
  }

  /** Writes another program's output just as it comes. */
  relay(text: string, stream: NodeJS.WriteStream): void {
    if (text === '') return;
    this.#area?.clear();
    stream.write(text);
    this.#openLine = text.endsWith('\n') ? undefined : stream;
  }

  lend(lent: boolean): void {
    this.#area?.clear();
    this.#lent = lent;
  }

  /** Keeps redrawing what `render` gives, until it is called with nothing. */
  animate(render?: () => string[]): void {
    this.#render = render;
    this.#area?.clear();
    clearInterval(this.#timer);
    if (render && isLively(process.stdout))
      this.#timer = setInterval(() => void this.#draw(), FRAME_MILLISECONDS).unref();
  }

  async #draw(): Promise<void> {
    const { createLogUpdate } = await import('log-update');
    if (this.#lent || this.#openLine || !this.#render) return;
    this.#area ??= createLogUpdate(process.stdout, { showCursor: true });
    this.#area(this.#render().join('\n'));
  }
}

export function spinner(): string {
  return paint.cyan(SPINNER.charAt(Math.floor(Date.now() / FRAME_MILLISECONDS) % SPINNER.length));
}

/** What a running phase is doing: its downloads' progress, else its latest line. */
export class Activity {
  #line = '';
  readonly #transfers = new Map<string, { done: number; total: number | undefined }>();

  note(event: TaskEvent): void {
    if (event.type === 'progress') this.#transfers.set(event.label, event);
    if (event.type === 'log')
      this.#line =
        event.text
          .slice(-400)
          .trimEnd()
          .split(/[\r\n]/)
          .at(-1) || this.#line;
  }

  /** Cut to fit after `used` columns. */
  describe(used: number): string {
    const room = Math.max((process.stdout.columns || 80) - used - 1, 0);
    return paint.dim((this.#progress() ?? printable(this.#line).replace(/\s+/g, ' ').trim()).slice(0, room));
  }

  #progress(): string | undefined {
    const transfers = [...this.#transfers];
    const running = transfers.filter(([, { done, total }]) => done !== total).map(([name]) => name);
    if (running.length === 0) return undefined;
    const done = transfers.reduce((sum, [, transfer]) => sum + transfer.done, 0);
    const total = transfers.reduce((sum, [, transfer]) => sum + (transfer.total ?? NaN), 0);
    if (Number.isNaN(total)) return `${formatSize(done)}  ${running.join(', ')}`;
    const bar = '█'.repeat(Math.min(Math.round((done / total) * 20), 20)).padEnd(20, '░');
    return `${bar} ${formatSize(done)} of ${formatSize(total)}  ${running.join(', ')}`;
  }
}
