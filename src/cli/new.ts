import { join } from 'node:path';
import { createSwirl } from '../author/new/create.js';
import { readText } from '../files/encoding.js';
import { indent, shortPath } from '../report/style.js';
import { redact, rememberCredentials } from '../text/credentials.js';
import { quoteWord } from '../text/shell-words.js';
import type { Invocation } from './command-spec.js';
import { openContext, print, shown } from './context.js';

export async function newSwirl(invocation: Invocation): Promise<number> {
  const [url = '', chosen] = invocation.args;
  rememberCredentials(url);
  const context = await openContext({ ...invocation, args: [] });
  const { task, workspace } = context;
  const { directory, system, gaps } = await createSwirl(task, workspace, url, chosen, (name, work) =>
    shown(context, name, work),
  );
  print(
    `Wrote ${shortPath(directory)}${system ? ` (${system})` : ''}:\n${indent(redact(readText(join(directory, 'build'))))}`,
  );
  for (const gap of gaps) task.emit({ type: 'warning', text: `could not work out ${gap}` });
  print(`Build it with: buildswirl ${quoteWord(shortPath(directory))}`);
  return 0;
}
