import { realpathSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { decodeText } from '../files/encoding.js';
import { hasExecuteBit, isFile, isInside, listDirectory, listFiles, readStart } from '../files/files.js';

const LONGEST_READ = 2 << 20;
const LONGEST_MANIFEST = 64 << 20;
const MOST_FILES = 20_000;

/** A read-only look at an unpacked source. */
export class SourceFiles {
  #files: string[] | undefined;

  constructor(readonly directory: string) {}

  /** The paths of its files, less hidden ones. Of more than are worth reading, the deepest are left out. */
  get files(): string[] {
    if (this.#files) return this.#files;
    const all = listFiles(this.directory, (path) => basename(path).startsWith('.'));
    if (all.length > MOST_FILES) all.sort((a, b) => a.split('/').length - b.split('/').length);
    return (this.#files = all.slice(0, MOST_FILES));
  }

  has(...names: string[]): boolean {
    // A link out of the source would have us read, and perhaps publish, one of the user's own files.
    const isOwn = (path: string): boolean => isFile(path) && isInside(realpathSync(this.directory), realpathSync(path));
    return names.some((name) => isOwn(join(this.directory, name)));
  }

  isExecutable(name: string): boolean {
    return this.has(name) && hasExecuteBit(join(this.directory, name));
  }

  /** The text of the first of these files that exists, else nothing. */
  text(...names: string[]): string {
    const name = names.find((candidate) => this.has(candidate));
    return name ? decodeText(readStart(join(this.directory, name), LONGEST_READ)) : '';
  }

  /** For a file that is parsed, such as a lock file, of which a part is no use. */
  whole(name: string): string {
    if (!this.has(name)) return '';
    const path = join(this.directory, name);
    return decodeText(readStart(path, Math.min(statSync(path).size, LONGEST_MANIFEST)));
  }

  list(directory = '.'): string[] {
    return listDirectory(join(this.directory, directory));
  }
}
