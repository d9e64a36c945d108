import { expect, test } from 'vitest';
import { MAKE_PROJECT } from '../support/programs.js';
import { buildfile, checkout, Tree } from '../support/tree.js';

test('each rule reports its place and a remedy, and a tidy swirl gets nothing', async () => {
  const tree = new Tree();
  const digest = '0'.repeat(128);
  const source = (name, checksum) =>
    tree.swirl(name, { build: buildfile(name, 'SOURCE=file:///a-$VERSION.tgz'), ...(checksum && { checksum }) });
  tree.textSwirl(
    'well-kept',
    `RUN_DEPENDS="awk, no-such | less, with-cycle"\nSOURCES=x; echo "$SOURCES [[ a ]] {a,b}" '\${a//b}' # X=(a)`,
  );
  tree.textSwirl('refused', 'VERSION=latest\nBUILD_DEPEND=make');
  tree.textSwirl('with-bash', 'prebuild() {\n\tcp a.{c,h} .\n}');
  tree.textSwirl('with-words', `DESCRIPTION="${'long '.repeat(13)}"`);
  tree.textSwirl('with-debug', 'DEBUG_RMPKG=1');
  tree.textSwirl('coreutils');
  tree.textSwirl('with-typo', 'BUILD_DEPENDS=zlib1g-deb');
  tree.textSwirl('with-unused', 'SWIRL_DEPENDS=swirls/with-words');
  tree.textSwirl('with-control', '', { 'debian/control': 'Source: x\nnonsense\n' });
  tree.textSwirl('with-cycle');
  tree.textSwirl('in-cycle', 'SWIRL_DEPENDS=swirls/in-cycle RUN_DEPENDS=in-cycle');
  source('sum-missing');
  source('sum-stale', `${digest}  a-0.9.tgz\n`);
  source('sum-tidy', `${digest}  a-1.0.tgz\n`);

  const { findings } = await tree.json(['lint']);
  expect(findings.map(({ file, line, severity, rule }) => `${file.slice(7)}:${line} ${severity} ${rule}`)).toEqual([
    'coreutils/build:1 warning debian-name',
    'in-cycle/build:null error cycle',
    'refused/build:8 error recipe',
    'refused/build:9 error misspelt-variable',
    'sum-missing/checksum:null warning checksum',
    'sum-stale/checksum:null error checksum',
    'with-bash/build:9 error bashism',
    'with-control/debian/control:2 error packaging',
    'with-debug/build:8 warning debug-variable',
    'with-typo/build:8 error unknown-dependency',
    'with-unused/build:8 warning unused-swirl-dependency',
    'with-words/build:8 warning long-synopsis',
  ]);
  expect(findings.filter(({ remedy }) => !remedy)).toEqual([]);
  expect(await tree.fail(['lint'])).toMatch(/Did you mean BUILD_DEPENDS\?[^]*Did you mean zlib1g-dev\?/);
  await tree.succeed(['lint', 'swirls/with-debug']);
  await tree.fail(['lint', '--strict', 'swirls/with-debug']);
});

test("--packages adds lintian, which finds no error in the generated packaging, even with the account's own name", async () => {
  const tree = new Tree({ DEBFULLNAME: undefined, DEBEMAIL: undefined });
  const swirl = tree.sourceSwirl(
    'linted',
    MAKE_PROJECT,
    'LICENSE="/usr/share/common-licenses/GPL-2 /usr/share/common-licenses/Apache-2.0"',
  );
  await tree.succeed([swirl]);
  const fromLintian = (await tree.json(['lint', '--packages'])).findings.filter(({ rule }) => rule === 'lintian');
  expect(fromLintian.filter(({ severity }) => severity === 'error')).toEqual([]);
  expect(fromLintian.map(({ message }) => message).join()).toContain('no-manual-page');
});

test('our own swirls pass, but for the name of hello', async () => {
  const tree = new Tree();
  const { findings } = JSON.parse(
    (await tree.start(['--root', checkout, 'lint', '--json', 'swirls', 'unmaintained-swirls'], {}, { cwd: checkout }))
      .stdout,
  );
  expect(findings.map(({ swirl, rule }) => `${swirl} ${rule}`)).toEqual(['swirls/hello debian-name']);
});
