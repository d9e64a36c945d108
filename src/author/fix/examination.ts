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
// The shell's for a command that cannot run, and those of SIGILL, SIGABRT, SIGBUS, SIGFPE and SIGSEGV.
const DEATHS = [126, 127, 132, 134, 135, 136, 139];
const CRASH =
  /^Traceback |^thread .* panicked|^panic: |Segmentation fault|symbol lookup error|Compilation failed|SyntaxError|Cannot find module|version `GLIBC|bad interpreter/m;
const LACKS_FILE = /No such file|(cannot|can't|could not|failed to|unable to) (open|load|find|read)/i;
const USAGE = /\busage\b|\boptions?\b|\d\.\d/i;
// It got as far as looking for what a throwaway root cannot have.
const OUT_OF_ITS_ELEMENT = /display|terminal|\btty\b|wayland|d-?bus|\bdevice\b|must be (run as )?root/i;

export async function examine(build: Build): Promise<Examination> {
  const { task, workspace, recipe } = build;
  const packages = await describeResults(task, made(build.results));
  const debs = packages.map(({ file }) => file);
  const paths = (await Promise.all(debs.map((deb) => listPayload(task, deb)))).flat();
  const commands = paths
    .filter((path) => COMMAND.test(path))
    .sort()
    .slice(0, MOST_COMMANDS);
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
    if (!first || broken.includes(first) || [first, ...others].some(showsLife)) continue;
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

function hasFailed({ command, option = '', status, output }: Start): boolean {
  if (status === 0 || command === TEST_FILE) return status !== 0;
  if (needsIn(output).length > 0) return true;
  if (status === STOPPED || OUT_OF_ITS_ELEMENT.test(lines(output).slice(-2).join('\n'))) return false;
  // It may have taken the option for the name of a file.
  const lacksFile = lines(output).some(
    (line) => LACKS_FILE.test(line) && !line.includes(option) && !/\/tmp\/test|\/(dev|sys|run)\//.test(line),
  );
  return CRASH.test(output) || DEATHS.includes(status) || (lacksFile && !USAGE.test(output));
}

/** Refusing the option is a sign of life too. */
function showsLife({ status, option = '', output }: Start): boolean {
  return (
    status === 0 ||
    status === STOPPED ||
    USAGE.test(output) ||
    output.includes(option) ||
    OUT_OF_ITS_ELEMENT.test(output)
  );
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
