import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { ownCommand } from '../files/assets.js';
import { linkOrCopy, listDirectory } from '../files/files.js';
import { runInForeground } from '../processes/process.js';
import { whileIgnoringInterrupts } from '../processes/signals.js';
import { startEditing } from '../source/edits.js';
import { SwirlError } from '../text/errors.js';
import { quoteWord } from '../text/shell-words.js';
import type { Build } from './phase.js';

/** Marks the state that `buildswirl mkpatch` counts edits from. A failed patch is rewritten whole, so that is before it. */
export function markSource({ task, scratch, srcdir, recipe }: Build, failedPatch?: string): Promise<void> {
  return startEditing(task, join(scratch, 'editing'), { srcdir, swirlDirectory: recipe.swirl.directory, failedPatch });
}

/** Runs the user's shell in `$tmpdir`, set up for `buildswirl mkpatch`. */
export async function openSourceShell(build: Build, failedPatch?: string): Promise<void> {
  const { task, recipe, scratch, tmpdir, srcdir, sourcePackage, workspace } = build;
  const packageDirectory = sourcePackage && dirname(sourcePackage.dsc);
  if (packageDirectory) {
    for (const name of listDirectory(packageDirectory)) linkOrCopy(join(packageDirectory, name), join(tmpdir, name));
  }

  const bin = join(scratch, 'bin');
  mkdirSync(bin);
  writeFileSync(join(bin, 'buildswirl'), `#!/bin/sh\nexec ${ownCommand().map(quoteWord).join(' ')} "$@"\n`, {
    mode: 0o755,
  });

  const mend = failedPatch
    ? `Make the changes in the .rej files by hand, then 'buildswirl mkpatch ${quoteWord(basename(failedPatch, '.patch'))}' rewrites the patch.`
    : "Edit it, then 'buildswirl mkpatch <name>' saves the edits as a patch in $SWIRLDIR/patches.";
  task.emit({
    type: 'say',
    stream: 'stderr',
    text: `The source is in ./${relative(tmpdir, srcdir)}.\n${mend}\nLeaving this shell removes the directory.\n`,
  });

  const shell = process.env.SHELL || '/bin/sh';
  const env = {
    SWIRLDIR: recipe.swirl.directory,
    SWIRLBUILD: workspace.tree,
    SWIRLBUILD_EDITING: join(scratch, 'editing'),
    PATH: `${bin}:${process.env.PATH}`,
    DEBUG_SOURCE: undefined,
  };
  const status = await whileIgnoringInterrupts(() => runInForeground(task, [shell], { cwd: tmpdir, env }));
  if (status === undefined)
    throw new SwirlError(`the shell ${shell} did not start, or was killed`, { hint: 'Check the SHELL variable.' });
}
