import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { decodeText } from '../files/encoding.js';
import { isDirectory, isFile, listDirectory } from '../files/files.js';
import { ensureTools } from '../processes/host-tools.js';
import { attempt, toolFailure, type RunResult } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import type { Swirl } from '../recipe/swirl.js';
import type { Settings } from '../settings/settings.js';
import { lines } from '../text/text.js';

export function patchNames(swirl: Pick<Swirl, 'directory'>): string[] {
  const directory = join(swirl.directory, 'patches');
  return listDirectory(directory).filter((name) => /^[^.].*\.patch$/s.test(name) && isFile(join(directory, name)));
}

/** Keeps git from finding any repository or settings, upstream's least of all. */
export function isolatedGit(directory: string): Record<string, string> {
  return {
    GIT_DIR: '/dev/null',
    GIT_CEILING_DIRECTORIES: dirname(directory),
    GIT_CONFIG_GLOBAL: '/dev/null',
    GIT_CONFIG_NOSYSTEM: '1',
  };
}

export async function applyPatch(
  task: Task,
  settings: Settings,
  swirl: Swirl,
  name: string,
  srcdir: string,
): Promise<void> {
  task.emit({ type: 'log', text: `applying ${name}\n` });
  const result = await tryPatch(task, settings, join(swirl.directory, 'patches', name), srcdir, false);
  if (result.status === 0) return;
  const hint = /without full index/.test(result.tail)
    ? "Make it again with 'git format-patch' or 'git diff --binary'."
    : 'Bring the patch up to date with this version of the source, or remove it. On a terminal, a shell opens to help.';
  throw toolFailure(`${swirl.label}/patches/${name} does not apply${failedHunk(result.tail)}`, result, hint);
}

export async function wouldApply(
  task: Task,
  settings: Settings,
  swirl: Swirl,
  name: string,
  srcdir: string,
): Promise<boolean> {
  const quietly = { ...task, emit: (): void => {} };
  return (await tryPatch(quietly, settings, join(swirl.directory, 'patches', name), srcdir, true)).status === 0;
}

async function tryPatch(
  task: Task,
  settings: Settings,
  path: string,
  srcdir: string,
  dryRun: boolean,
): Promise<RunResult> {
  const text = readPatch(path);
  const strip = `-p${hasGitPrefixes(text, srcdir) ? 1 : 0}`;
  // Only git knows binary changes, where patch might pass over one; only patch tolerates the drift that old recipes rely on.
  const needsGit = /^diff --git /m.test(text) && /^(GIT binary patch|Binary files .* differ)\r?$/m.test(text);
  await ensureTools(task, settings, [needsGit ? 'git' : 'patch']);
  const command = needsGit
    ? ['git', 'apply', strip, '--whitespace=nowarn', ...(dryRun ? ['--check'] : [])]
    : ['patch', strip, '-E', '--batch', '--forward', '--no-backup-if-mismatch', ...(dryRun ? ['--dry-run'] : [])];
  const input = Readable.from(Buffer.from(text, 'latin1'));
  return attempt(task, command, { cwd: srcdir, env: isolatedGit(srcdir), input });
}

/** A patch's bytes, one a character, less what an editor or PowerShell added. Other bytes must match the source's. */
function readPatch(path: string): string {
  const saved = readFileSync(path);
  const bytes = saved.subarray(0, 4).includes(0) ? Buffer.from(decodeText(saved)) : saved;
  const text = bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '');
  const unix = /(?<!\r)\n/.test(text) ? text : text.replaceAll('\r\n', '\n');
  return unix === '' || unix.endsWith('\n') ? unix : `${unix}\n`;
}

/** Whether the paths start with a/ and b/ that are not directories of the source. */
function hasGitPrefixes(patch: string, srcdir: string): boolean {
  if (/^diff --git "?a\/.* "?b\//m.test(patch)) return true;
  const paths = [...patch.matchAll(/^--- "?(\S+)[^\n]*\n\+\+\+ "?(\S+)/gm)].flatMap((match) => match.slice(1));
  const prefixed = paths.length > 0 && paths.every((path) => /^([ab]\/|\/dev\/null)/.test(path));
  return prefixed && !paths.some((path) => path !== '/dev/null' && isDirectory(join(srcdir, path.charAt(0))));
}

function failedHunk(output: string): string {
  let file = '';
  for (const line of lines(output)) {
    file = /^patching file (.*)/.exec(line)?.[1] ?? file;
    const hunk = /^Hunk (#\d+) FAILED/.exec(line)?.[1];
    if (hunk) return `: hunk ${hunk} of ${file} failed`;
    const place = /^error: patch failed: (.*)/.exec(line)?.[1];
    if (place) return `: the hunk at ${place} failed`;
    if (line.startsWith('Reversed')) return `: the change to ${file} seems to be there already`;
    if (line.startsWith("can't find file")) return ': a file that it changes does not exist';
  }
  return '';
}
