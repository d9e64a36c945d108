import { findSwirl } from '../recipe/swirl.js';
import { openWorkspace } from '../settings/workspace.js';
import type { Invocation } from './command-spec.js';

/** Runs `NAME` or `NAME checksum` on a swirl in a directory of that name. Gives no status if there is none. */
export async function asDirectory(name: string, invocation: Invocation): Promise<number | undefined> {
  const { args, flags } = invocation;
  if (args.length > 0 && args.join() !== 'checksum') return undefined;
  const { tree } = await openWorkspace(flags, name);
  if (!findSwirl(tree, name, ['.', tree])) return undefined;
  const command = args.length > 0 ? (await import('./checksum.js')).checksum : (await import('./build.js')).build;
  return command({ ...invocation, args: [name] });
}
