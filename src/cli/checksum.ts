import { readText } from '../files/encoding.js';
import { writeChecksumFile } from '../pipeline/checksum.js';
import { locateSwirl } from '../recipe/swirl.js';
import { shortPath } from '../report/style.js';
import { checksumPath } from '../source/checksums.js';
import { redact } from '../text/credentials.js';
import type { Invocation } from './command-spec.js';
import { openContext, print, succeeded } from './context.js';

export async function checksum(invocation: Invocation): Promise<number> {
  const context = await openContext(invocation);
  const swirl = locateSwirl(context.workspace.tree, invocation.args[0] ?? '.');
  if (!succeeded(context, await writeChecksumFile(context, context.task, swirl))) return 1;
  print(`Wrote ${shortPath(checksumPath(swirl))}:\n${redact(readText(checksumPath(swirl)))}`);
  return 0;
}
