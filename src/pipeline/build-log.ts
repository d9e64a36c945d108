import { closeSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { giveToDirectoryOwner, isAccessible, makeDirectory } from '../files/files.js';
import { Redactor } from '../text/credentials.js';

const KEPT = 256 << 10;

/** A build's log file. Its name depends on the recipe, so what comes before that is known waits in memory. */
export class BuildLog {
  path: string | undefined;
  #descriptor: number | undefined;
  #recent: string[] = [];
  #recentLength = 0;
  readonly #redactor = new Redactor();

  open(path: string, mode: 'w' | 'a'): void {
    makeDirectory(dirname(path));
    // The old one may be a link, or root's, as the original tool's are.
    if (mode === 'w' || !isAccessible(path, 'write')) rmSync(path, { force: true });
    this.#descriptor = openSync(path, mode);
    giveToDirectoryOwner(path);
    this.path = path;
    writeFileSync(this.#descriptor, this.#redactor.push(this.recent()));
  }

  write(text: string): void {
    this.#recent.push(text);
    this.#recentLength += text.length;
    if (this.#recentLength > 2 * KEPT) {
      this.#recent = [this.recent()];
      this.#recentLength = KEPT;
    }
    if (this.#descriptor !== undefined) writeFileSync(this.#descriptor, this.#redactor.push(text));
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
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor === undefined) return;
    try {
      writeFileSync(descriptor, this.#redactor.flush());
    } catch {
      // On a full disk, which the build has reported.
    }
    closeSync(descriptor);
  }
}
