import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '../files/encoding.js';
import { hasExecuteBit, isFile, isInside, listDirectory, readStart } from '../files/files.js';

const LONGEST_READ = 2 << 20;

/** A read-only look at an unpacked source. */
export class SourceFiles {
  constructor(readonly directory: string) {}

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

  list(directory = '.'): string[] {
    return listDirectory(join(this.directory, directory));
  }
}
