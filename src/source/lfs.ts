import { join } from 'node:path';
import { isFile, readStart } from '../files/files.js';
import { run } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { plural } from '../text/text.js';

const POINTER = 'version https://git-lfs.github.com/spec/';

/** Git LFS keeps a file elsewhere, and leaves a few lines in its place. Forges put those in their archives too. */
export async function warnOfLfsPointers(task: Task, srcdir: string): Promise<void> {
  const small = ['-type', 'f', '-size', '+120c', '-size', '-200c', '-printf', '%P\\0'];
  const names = (await run(task, ['find', srcdir, ...small], { stdout: 'capture' })).split('\0').sort();
  const pointers = names.filter(
    (name) => isFile(join(srcdir, name)) && readStart(join(srcdir, name), POINTER.length).toString() === POINTER,
  );
  if (pointers.length === 0) return;
  const shown = [...pointers.slice(0, 3), ...(pointers.length > 3 ? ['…'] : [])].join(', ');
  const text = `the source has ${plural(pointers.length, 'Git LFS pointer')} in place of the content: ${shown}. If the package needs that, use a release archive, or fetch each file through EXTRA_SOURCES.`;
  task.emit({ type: 'warning', text });
}
