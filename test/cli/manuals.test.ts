import { expect, test } from 'vitest';
import { COMMANDS, GLOBAL_OPTIONS } from '../../src/cli/commands.js';
import { HOOKS, VARIABLE_NAMES } from '../../src/recipe/variables.js';
import { settingNames } from '../../src/settings/settings.js';
import { checkout, launcher, read, sh, temporaryDirectory, writeFiles } from '../support/tree.js';
import { openTerminal } from '../support/terminal.js';

const docs = `${checkout}/infrastructure/docs`;
const missingFrom = (manual, terms) =>
  terms.filter((term) => !new RegExp(`\`(\\S+ )?${term}( \\S+)?\``).test(read(docs, `${manual}.md`)));

test('buildswirl(1) has every command, flag, setting and variable', () => {
  const commands = COMMANDS.flatMap((command) => [
    command,
    ...(command.commands ?? []).map((child) => ({ ...child, usage: `repo ${child.usage}` })),
  ]);
  const flags = [...GLOBAL_OPTIONS, ...commands.flatMap(({ options = [] }) => options)].flatMap(([text]) =>
    text.match(/-[\w-]+/g),
  );
  const terms = [
    ...commands.map(({ usage }) => /^[a-z ]*[a-z]/.exec(usage)[0]),
    ...flags,
    ...settingNames.flatMap(({ key, variable }) => (key === 'yes' ? [variable] : [key, variable])),
  ];
  expect(terms.length).toBeGreaterThan(80);
  expect(missingFrom('buildswirl.1', terms)).toEqual([]);
});

test('swirlbuild(5) has every variable and hook', () =>
  expect(missingFrom('swirlbuild.5', [...VARIABLE_NAMES, 'ARCH', ...HOOKS])).toEqual([]));

test('the man pages and HTML are those of the Markdown, and man accepts them', () => {
  const fresh = temporaryDirectory();
  sh(['node', `${checkout}/scripts/manuals.js`, fresh]);
  for (const form of ['man', 'html']) sh(['diff', '-r', `${fresh}/${form}`, `${docs}/${form}`]);
  expect(sh('for page in man/*; do MANWIDTH=100 man --warnings -l "$page" 2>&1 >/dev/null; done', { cwd: docs })).toBe(
    '',
  );
});

test.each([
  ['bash', 'bash --norc', 'source ./_buildswirl'],
  ['zsh', 'zsh -f', 'fpath=($PWD $fpath); autoload compinit; compinit -u -D'],
  ['fish', 'fish --no-config', 'source ./_buildswirl'],
])('%s completes commands, their flags and the names of swirls', async (shell, start, load) => {
  const root = writeFiles(temporaryDirectory(), {
    _buildswirl: sh([launcher, 'completion', shell]),
    'swirls/a/build': 'PKGNAME=widget\n',
  });
  const terminal = openTerminal({
    root,
    env: { HOME: root, SWIRLBUILD: root, PATH: `${checkout}:${process.env.PATH}` },
  });
  terminal.type(start);
  terminal.type(`${load}; echo loaded-$(expr 1 + 1)`);
  await terminal.waitFor(/loaded-2/);
  for (const key of ['buildswirl masst', 'Tab', '--fail', 'Tab']) terminal.press(key);
  await terminal.waitFor(/buildswirl masstest --fail-fast/);
  for (const key of ['C-u', 'buildswirl install wid', 'Tab']) terminal.press(key);
  await terminal.waitFor(/buildswirl install widget/);
});
