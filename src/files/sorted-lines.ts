import { statSync } from 'node:fs';
import { readStart } from './files.js';

// Longer than any line.
const BLOCK = 32 << 10;

/** The rest of each line that starts with `prefix`, in a file that is sorted by bytes. It reads little more than those. */
export function linesStartingWith(path: string, prefix: string): string[] {
  const read = (position: number): string => readStart(path, BLOCK, position).toString('latin1');
  const { size } = statSync(path);
  let [low, high] = [0, size];
  while (high - low > BLOCK) {
    const middle = Math.floor((low + high) / 2);
    const [, line = ''] = read(middle).split('\n', 2);
    if (line < prefix) low = middle;
    else high = middle;
  }

  const found: string[] = [];
  // Unless that is the file's start, the first line is only the end of one.
  let unfinished = low > 0 ? '\0' : '';
  for (let position = low; position < size; position += BLOCK) {
    const lines = (unfinished + read(position)).split('\n');
    unfinished = lines.pop() ?? '';
    for (const line of lines) {
      if (line.startsWith(prefix)) found.push(line.slice(prefix.length));
      else if (line > prefix) return found;
    }
  }
  return found;
}
