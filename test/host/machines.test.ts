import { expect, test } from 'vitest';
import { decodeText } from '../../src/files/encoding.js';
import { onHost } from '../support/host.js';
import { ordinaryUser } from '../support/ordinary-user.js';
import { buildfile, TEXT_HOOK, temporaryDirectory, Tree, writeFiles } from '../support/tree.js';

const unpacking = { DEBUG_SOURCE: '1', SHELL: '/bin/sh', TMPDIR: undefined };

test('a source is unpacked where there is room and programs may run, and a full TMPDIR is named', async () => {
  const tree = new Tree({ SWIRLBUILD_CACHE: temporaryDirectory() });
  const hook = 'prebuild() { ./configure; echo "in $tmpdir"; }';
  const swirl = tree.sourceSwirl('demo', { big: Buffer.alloc(3 << 20), configure: '#!/bin/sh\n' }, hook);
  const small = temporaryDirectory();
  const run = async (options, variable) =>
    (await onHost(tree, `mount -t tmpfs -o ${options} small ${small}; ${variable} $B ${swirl}`, { env: unpacking }))
      .all;

  expect(await run('size=2m', `TMPDIR=${small}`)).toContain(
    `Free some disk space in ${small}: sources are unpacked there. Set TMPDIR`,
  );
  expect(await run('noexec', `TMPDIR=${small}`)).toMatch(/✓ source .* configure script/);

  // The tests' own files are in /tmp, so they move along into the small one.
  const home = tree.root.replace(/\/[^/]*$/, '');
  const script = `mount -t tmpfs -o size=2m small ${small}; mkdir -p ${small}/${home.slice(5)}; mount --bind ${home} ${small}/${home.slice(5)}
    case $B in /tmp/*) checkout=\${B%/*}; mkdir -p ${small}/\${checkout#/tmp/}; mount --bind $checkout ${small}/\${checkout#/tmp/} ;; esac
    mount --rbind ${small} /tmp; $B ${swirl}`;
  expect((await onHost(tree, script, { env: unpacking })).all).toMatch(/^in \/var\/tmp\/[^]*The source is in/m);
});

test("AppArmor's limit on user namespaces is named, with its own remedy", async () => {
  // With part of /proc covered, the kernel refuses a user namespace its own, much as AppArmor does.
  const user = ordinaryUser({
    setUp: 'mount -t tmpfs k /proc/sys/kernel; echo 1 >/proc/sys/kernel/apparmor_restrict_unprivileged_userns',
  });
  user.takeOver();
  expect((await user.run('deploy', '--check')).all).toMatch(
    /AppArmor restricts user namespaces.*\n.*kernel.apparmor_restrict_unprivileged_userns=0/,
  );
});

test('a stray byte spoils only itself', () =>
  expect(
    decodeText(Buffer.concat([Buffer.from('Привет '), Buffer.of(0x93), Buffer.from(' 日本 '), Buffer.of(0xe9)])),
  ).toBe('Привет “ 日本 é'));

test('every file whose encoding is guessed gets a warning with its line', async () => {
  const tree = new Tree();
  const cp1251 = (text) => Buffer.from(text.replace('TEXT', '\xcf\xf0\xe8\xe2\xe5\xf2'), 'latin1');
  const licence = `${writeFiles(temporaryDirectory(), { terms: cp1251('TEXT') })}/terms`;
  const swirl = tree.swirl('demo', {
    build: cp1251(buildfile('demo', `DESCRIPTION=TEXT LICENSE=${licence}\n${TEXT_HOOK}`)),
    'debian/control': cp1251('Source: demo\n# TEXT\n'),
  });
  writeFiles(tree.root, { 'swirlbuild.yaml': Buffer.from('ccache: no\n', 'utf16le') });
  const { output } = await tree.prepare(swirl);
  expect(output.match(/\w+:\d+(?=: this .* guessed)/g)).toEqual(['yaml:1', 'build:7', 'control:2', 'terms:1']);
  expect(await tree.succeed(['info', swirl])).toContain('build:7: this is not UTF-8');
  expect((await tree.json(['--offline', 'lint', swirl])).findings).toMatchObject([{ line: 7, severity: 'warning' }]);
});
