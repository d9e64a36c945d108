import { basename, join } from 'node:path';
import { fileConflicts } from '../../checks/file-conflict.js';
import { openSandbox, withCurrentLists } from '../../chroot/build-root.js';
import { runStarts, STOPPED, TEST_FILE, type Start } from '../../chroot/jobs/starts.js';
import { listPayload, readTexts } from '../../debian/payload.js';
import { isFile } from '../../files/files.js';
import { KINDS } from '../../kinds/kinds.js';
import { findProviders, needsIn } from '../../pipeline/diagnosis/providers.js';
import { made, type Build } from '../../pipeline/phase.js';
import { describeResults } from '../../repository/describe.js';
import type { Finding } from '../../text/finding.js';
import { quoteWord } from '../../text/shell-words.js';
import { lines } from '../../text/text.js';
import { callsIn, mayBeRun } from './script-commands.js';
import { answers, hasFailed, showsLife } from './vital-signs.js';

/** What installing and starting a build's packages showed. */
export interface Examination {
  /** An error means that the package does not work. */
  findings: Finding[];
  /** The last words of the first command that does not start. */
  details: string[];
  /** A `test` file for what was seen to work. */
  test: string;
}

const COMMAND = /^\/(usr\/)?(s?bin|games)\/[^/\n]+$/;
const MOST_COMMANDS = 20;

export async function examine(build: Build): Promise<Examination> {
  const { task, workspace, recipe } = build;
  const packages = await describeResults(task, made(build.results));
  const debs = packages.map(({ file }) => file);
  const paths = (await Promise.all(debs.map((deb) => listPayload(task, deb)))).flat();
  const allCommands = paths.filter((path) => COMMAND.test(path)).sort();
  const commands = allCommands.slice(0, MOST_COMMANDS);
  if (commands.length < allCommands.length)
    task.emit({ type: 'notice', text: `only ${MOST_COMMANDS} of its ${allCommands.length} commands were started` });
  const testFile = [join(recipe.swirl.directory, 'test')].find(isFile);
  const texts = commands.length > 0 ? await Promise.all(debs.map((deb) => readTexts(task, deb, mayBeRun))) : [];
  const { plain, demanded } = callsIn(new Map(texts.flatMap((files) => [...files])), commands);
  const called = [...plain, ...demanded.map(({ name }) => name)];
  const sandbox = await openSandbox(task, workspace);
  const { starts, absent } = await withCurrentLists(task, sandbox, 'minimal', (base) =>
    runStarts(task, sandbox, base, { debs, commands, called, testFile }).finally(base.release),
  );

  const tries = [...new Set(starts.map(({ command }) => command))].map((command) =>
    starts.filter((start) => start.command === command),
  );
  const broken = tries.filter((all) => all.every(hasFailed)).flatMap((all) => all[0] ?? []);
  // A script goes on after a command that it lacks, and may even succeed.
  const needs = starts.flatMap((start) =>
    needsIn(start.output).filter(({ kind }) => kind === 'command' || start.status !== 0),
  );
  // One that is demanded further in may serve a single subcommand.
  const isMute = tries.some((all) => !all.some(showsLife));
  const vital = [...plain, ...demanded.flatMap(({ name, isAtStart }) => (isAtStart || isMute ? name : []))];
  const read = vital.filter((name) => absent.includes(name)).map((name) => ({ kind: 'command', name }) as const);
  const provided = (await findProviders(task, workspace, [...needs, ...read], 'RUN_DEPENDS')).filter(
    ({ edit }) => edit || (broken.length > 0 && needs.length > 0),
  );
  const explained = broken.flatMap(({ output }) => KINDS.flatMap((kind) => kind.explain?.(output) ?? []));
  for (const [first, ...others] of tries) {
    if (!first || broken.includes(first) || [first, ...others].some(answers)) continue;
    const said = lines(first.output).at(-1) ?? 'nothing';
    task.emit({
      type: 'warning',
      text: `${first.command} gave status ${first.status} for every option, so try it yourself. It said: ${said}`,
    });
  }
  const conflicts = await fileConflicts(task, workspace, recipe, packages);
  return {
    findings: [
      ...[...provided, ...explained].map((finding) => ({ ...finding, severity: 'warning' }) as const),
      ...broken.map(asFinding),
      ...conflicts,
    ],
    details: lines(broken[0]?.output ?? '').slice(-8),
    test: testOf(tries, paths),
  };
}

function asFinding({ command, status }: Start): Finding {
  const message =
    command === TEST_FILE
      ? `the swirl's test fails with status ${status}`
      : `${command} does not start (status ${status})`;
  return { severity: 'error', message };
}

function testOf(tries: readonly Start[][], paths: readonly string[]): string {
  const checks = tries.flatMap((all) => {
    const { command = TEST_FILE, option, status, output = '' } = all.at(-1) ?? {};
    if (command === TEST_FILE) return [];
    const start = `${quoteWord(basename(command))} ${option}`;
    if (status === 0) return start;
    return status !== STOPPED && /usage/i.test(output)
      ? `${start} 2>&1 | grep -i usage`
      : `test -x ${quoteWord(command)}`;
  });
  const files = paths.filter((path) => !/^\/usr\/share\/(doc|lintian)\//.test(path)).slice(0, 3);
  return [
    '#!/bin/sh',
    'set -e',
    ...(checks.length > 0 ? checks : files.map((path) => `test -e ${quoteWord(path)}`)),
    '',
  ].join('\n');
}
