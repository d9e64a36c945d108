import { join } from 'node:path';
import { isAccessible, isFile, listDirectory, readStart } from '../system/files.js';
import { decodeText } from '../system/text.js';

const LONGEST_READ = 2 << 20;

/** A read-only look at an unpacked source. */
export class SourceFiles {
  constructor(readonly directory: string) {}

  has(...names: string[]): boolean {
    return names.some((name) => isFile(join(this.directory, name)));
  }

  isExecutable(name: string): boolean {
    return this.has(name) && isAccessible(join(this.directory, name), 'execute');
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
