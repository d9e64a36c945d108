import { saveEdits } from '../source/edits.js';
import type { Invocation } from './command-spec.js';
import { openContext, print } from './context.js';

export async function mkpatch(invocation: Invocation): Promise<number> {
  const { task } = await openContext(invocation);
  print(`Wrote ${await saveEdits(task, process.env.SWIRLBUILD_EDITING, invocation.args[0] ?? '')}`);
  return 0;
}
