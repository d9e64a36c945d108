import { constants, openSync, readSync } from 'node:fs';
import { Socket } from 'node:net';
import { StringDecoder } from 'node:string_decoder';
import { errorCode } from '../text/errors.js';

const PIPE_CAPACITY = 1 << 20;

/** Reads a pipe as it fills, and on request everything that is in it right now. */
export class OutputPipe {
  readonly #descriptor: number;
  readonly #socket: Socket;
  readonly #deliver: (bytes: Buffer) => void;

  constructor(path: string, onText: (text: string) => void) {
    const decoder = new StringDecoder();
    this.#deliver = (bytes) => onText(decoder.write(bytes));
    this.#descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    this.#socket = new Socket({ fd: this.#descriptor, writable: false });
    this.#socket.on('data', this.#deliver).on('error', () => {});
  }

  /** Bounded by what a pipe can hold, since a background process may never stop writing. */
  drain(): void {
    const buffer = Buffer.allocUnsafe(65_536);
    for (let total = 0; total < PIPE_CAPACITY && !this.#socket.destroyed;) {
      try {
        const length = readSync(this.#descriptor, buffer);
        if (length === 0) return;
        total += length;
        this.#deliver(buffer.subarray(0, length));
      } catch (error) {
        if (errorCode(error) === 'EAGAIN') return;
        throw error;
      }
    }
  }

  close(): void {
    this.drain();
    this.#socket.destroy();
  }
}
