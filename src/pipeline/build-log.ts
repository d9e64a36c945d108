import { closeSync, openSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { makeDirectory } from '../system/files.js';

const KEPT = 256 << 10;

/** A build's log file. Its name depends on the recipe, so what comes before that is known waits in memory. */
export class BuildLog {
  path: string | undefined;
  #descriptor: number | undefined;
  #recent: string[] = [];
  #recentLength = 0;

  open(path: string, mode: 'w' | 'a'): void {
    makeDirectory(dirname(path));
    this.#descriptor = openSync(path, mode);
    this.path = path;
    writeFileSync(this.#descriptor, this.recent());
  }

  write(text: string): void {
    this.#recent.push(text);
    this.#recentLength += text.length;
    if (this.#recentLength > 2 * KEPT) {
      this.#recent = [this.recent()];
      this.#recentLength = KEPT;
    }
    if (this.#descriptor !== undefined) writeFileSync(this.#descriptor, text);
  }

  /** The end of what was written since `forget`. */
  recent(): string {
    return this.#recent.join('').slice(-KEPT);
  }

  forget(): void {
    this.#recent = [];
    this.#recentLength = 0;
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }
}
