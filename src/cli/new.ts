import { join } from 'node:path';
import { createSwirl } from '../author/new/create.js';
import { readText } from '../files/encoding.js';
import { writeChecksumFile } from '../pipeline/checksum.js';
import { locateSwirl, type Swirl } from '../recipe/swirl.js';
import { indent, shortPath } from '../report/style.js';
import { redact, rememberCredentials, rememberTokens } from '../text/credentials.js';
import { quoteWord } from '../text/shell-words.js';
import type { Invocation } from './command-spec.js';
import { openContext, print, shown, type Context } from './context.js';
import { fixAndAdvise } from './fix.js';

export async function newSwirl(invocation: Invocation<{ prebuilt?: boolean; build?: boolean }>): Promise<number> {
  const [url = '', chosen] = invocation.args;
  rememberTokens(process.env);
  rememberCredentials(url);
  const context = await openContext({ ...invocation, args: [] });
  const swirl = await writeSwirl(context, url, { directory: chosen, prebuilt: invocation.flags.prebuilt === true });
  if (invocation.flags.build) return fixAndAdvise(context, swirl);
  const path = quoteWord(shortPath(swirl.directory));
  print(
    `Build it with: buildswirl ${path}\n  (or 'buildswirl fix ${path}', which adds what the build turns out to need)`,
  );
  return 0;
}

export async function writeSwirl(
  context: Context,
  url: string,
  wishes: { directory: string | undefined; prebuilt: boolean },
): Promise<Swirl> {
  const { task, workspace } = context;
  const { directory, kind, notes, warnings, needsChecksums } = await createSwirl(
    task,
    workspace,
    url,
    wishes,
    (name, work) => shown(context, name, work),
  );
  const path = quoteWord(shortPath(directory));
  print(
    `Wrote ${shortPath(directory)}${kind ? ` (${kind})` : ''}:\n${indent(redact(readText(join(directory, 'build'))))}`,
  );
  for (const text of notes) task.emit({ type: 'notice', text });
  for (const text of warnings) task.emit({ type: 'warning', text });

  if (needsChecksums) {
    // What the study has said already is not said again.
    const quieter = {
      ...context,
      sink: (event, swirl) => void ('text' in event && notes.includes(event.text) ? 0 : context.sink(event, swirl)),
    } satisfies Context;
    const { error } = await writeChecksumFile(quieter, task, locateSwirl(workspace.tree, directory));
    task.signal.throwIfAborted();
    if (error)
      task.emit({
        type: 'warning',
        text: [
          `the checksum file is not complete: ${error.message}`,
          ...error.details,
          error.hint ?? '',
          `Then run: buildswirl ${path} checksum`,
        ]
          .filter(Boolean)
          .join('\n'),
      });
  }
  return locateSwirl(workspace.tree, directory);
}
