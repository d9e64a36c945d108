import { expect, test } from 'vitest';
import { rulesRunning } from '../support/programs.js';
import { openTerminal } from '../support/terminal.js';
import { launcher, read, sh, Tree } from '../support/tree.js';

const report = (tree) => JSON.parse(read(tree.path('logs/masstest/report.json'))).swirls;
const outcomes = (tree) =>
  Object.fromEntries(
    report(tree).map(({ name, outcome, phase, culprit }) => [
      name,
      [outcome, phase, culprit].filter(Boolean).join(' '),
    ]),
  );

test('a failure skips only its dependents, the reports say so, and --missing resumes', async () => {
  const tree = new Tree();
  tree.textSwirl('good', 'echo x >>"$swirldir/../../hooks"\nprebuild() { echo once >>"$swirldir/../../builds"; }');
  tree.textSwirl('on-good', 'BUILD_DEPENDS=good');
  tree.textSwirl('bad', '', rulesRunning(`printf 'error: <b>&"\\033[1m\\001 broke\\n'; false`));
  tree.textSwirl('on-bad', 'RUN_DEPENDS=bad');
  tree.textSwirl('on-on-bad', 'SWIRL_DEPENDS=swirls/on-bad');
  tree.textSwirl('unreadable', 'if');
  tree.textSwirl('debugging', 'DEBUG_SOURCE=1');
  const output = await tree.fail(['masstest', '--jobs', '2']);
  expect(output).toContain('2 built, 0 up to date, 3 failed, 2 skipped');
  expect(output).not.toContain('\x1b');
  expect(read(tree.path('builds'))).toBe('once\n');
  expect(outcomes(tree)).toEqual({
    good: 'built',
    'on-good': 'built',
    bad: 'failed build',
    'on-bad': 'skipped bad',
    'on-on-bad': 'skipped bad',
    unreadable: 'failed recipe',
    debugging: 'failed debug',
  });
  expect(read(report(tree).find(({ name }) => name === 'bad').log)).toContain('broke');
  const xpath = (query) => sh(['xmllint', '--xpath', query, tree.path('logs/masstest/junit.xml')]);
  expect([xpath('count(//testcase)'), xpath('count(//skipped)')]).toEqual(['7', '2']);
  expect(xpath('string(//testcase[@name="bad"]/failure)')).toContain('error: <b>&" broke');
  expect(read(tree.path('logs/masstest/index.html'))).toContain('error: &lt;b&gt;&amp;&quot; broke');

  sh('rm -r unreadable debugging on-on-bad bad/debian/rules', { cwd: tree.path('swirls') });
  await tree.succeed(['masstest', '--missing']);
  expect(outcomes(tree)).toEqual({ good: 'up-to-date', 'on-good': 'up-to-date', bad: 'built', 'on-bad': 'built' });
});

test('the longest known build starts first', async () => {
  const tree = new Tree();
  tree.textSwirl('aa-quick');
  tree.textSwirl('zz-slow');
  for (const [name, seconds] of [
    ['aa-quick', 1],
    ['zz-slow', 99],
  ]) {
    sh(
      `mkdir -p repository/.swirlbuild/builds; echo '{"format":1,"complete":true,"files":[],"fingerprint":"","seconds":${seconds}}' >repository/.swirlbuild/builds/${name}_0_x.json`,
      { cwd: tree.root },
    );
    tree.textSwirl(name, 'prebuild() { return 2; }');
  }
  expect((await tree.fail(['masstest'])).match(/^started .*/gm)).toEqual(['started zz-slow', 'started aa-quick']);
});

test('--jobs runs side by side in a live table and shares the processors; --fail-fast stops everything; no shell opens', async () => {
  const tree = new Tree();
  tree.textSwirl('aa-fails', '', rulesRunning('until test -e /srv/swirlbuild/go; do sleep 0.1; done; false'));
  tree.textSwirl('bb-hangs', '', rulesRunning('echo "with $DEB_BUILD_OPTIONS"; sleep 600'));
  tree.textSwirl('cc-waits');
  const terminal = openTerminal(tree);
  terminal.type(`${launcher} masstest --jobs 2 --fail-fast; echo "status=$?"`);
  // Rows come in the order that the builds start, which may be either.
  await terminal.waitFor(new RegExp(`bb-hangs +build .* with parallel=${Math.ceil(Number(sh(['nproc'])) / 2)}\\s`));
  await terminal.waitFor(/aa-fails +build[^]*0 of 3 done/);
  sh(['touch', tree.path('repository/go')]);
  await terminal.waitFor(/status=1/);
  expect(outcomes(tree)).toEqual({
    'aa-fails': 'failed build',
    'bb-hangs': 'skipped aa-fails',
    'cc-waits': 'skipped aa-fails',
  });
});

test('a single build names a cycle that goes through BUILD_DEPENDS', async () => {
  const tree = new Tree();
  tree.textSwirl('chicken', 'BUILD_DEPENDS=the-egg');
  expect(await tree.fail([tree.textSwirl('the-egg', 'BUILD_DEPENDS=chicken')])).toContain(
    'dependency cycle: swirls/the-egg -> swirls/chicken',
  );
});
