import fs from 'node:fs';
import { expect, test } from 'vitest';
import { makeDeb } from '../support/apt.js';
import { Machine, releaseSite } from '../support/machine.js';
import { ordinaryUser } from '../support/ordinary-user.js';
import { asRoot, buildfile, read, sh, until, writeFiles } from '../support/tree.js';

const planOf = async (tree, ...args) =>
  Object.fromEntries((await tree.json(['upgrade', ...args])).swirls.map(({ name, action }) => [name, action]));

test('from a URL to an installed program and its next release, also after an interrupt', async () => {
  const machine = new Machine();
  const { tree, client } = machine;
  const site = await releaseSite();
  const script = (version) => ({ widget: `#!/bin/sh\necho widget ${version}\n` });
  const url = site.release('widget', '1.0', script('1.0'));
  await tree.fail(['install', url]);
  expect(fs.readdirSync(tree.root)).toEqual([]);
  expect(await tree.succeed(['install', '-y', url])).toContain('Installed widget 1.0+swirl1.');
  expect(await tree.succeed(['install', url])).toContain('installed already');

  // With +swirl1 after it, dpkg would take this for older.
  site.release('widget', '1.0a', script('1.0a'));
  const before = machine.snapshot('myswirls', 'repository');
  const run = tree.start(['upgrade', '-y']);
  const log = tree.path('logs', `widget_1.0.0a+swirl1_${sh('dpkg --print-architecture')}.log`);
  await until(() => fs.existsSync(log) && read(log)).toContain('==> build');
  run.kill('SIGINT');
  expect((await run).signal).toBe('SIGINT');
  expect(machine.snapshot('myswirls', 'repository')).toBe(before);

  await tree.succeed(['upgrade', '-y']);
  expect(sh([`${client.root}/usr/bin/widget`])).toBe('widget 1.0a');
  expect((await tree.json(['list'])).swirls).toMatchObject([
    { version: '1.0.0a+swirl1', state: 'built', installed: '1.0.0a+swirl1' },
  ]);
  expect(await tree.succeed(['upgrade'])).toContain('Nothing to upgrade');

  await tree.succeed(['install', '-y', site.release('widget', '1.1', script('1.1'))]);
  expect(sh([`${client.root}/usr/bin/widget`])).toBe('widget 1.1');
});

test('a release that fails to build or test changes nothing, and stops no other', async () => {
  const machine = new Machine();
  const { tree } = machine;
  const site = await releaseSite();
  const extras = {
    series: 'WATCH_SERIES=1',
    unbuilt: '',
    untested: '',
    raised: '',
    lost: `WATCH_URL=${site.url}/gone`,
    idle: '',
  };
  for (const [name, extra] of Object.entries(extras)) {
    site.release(name, '1.0');
    makeDeb(tree.path('repository'), name, '1.0+swirl1');
    tree.swirl(name, {
      build: buildfile(name, `SOURCE=${site.url}/${name}-$VERSION.tar.gz\n${extra}`),
      'debian/install': `note.txt usr/share/${name}\n`,
      test: `#!/bin/sh\ngrep ^1 /usr/share/${name}/note.txt\n`,
    });
  }
  await tree.succeed(['repoupdate']);
  await tree.succeed(['install', '-y', ...Object.keys(extras).slice(0, -1)]);
  for (const version of ['1.2', '10.0']) site.release('series', version);
  site.release('unbuilt', '1.1', { other: '' });
  site.release('untested', '1.1', { 'note.txt': 'wrong' });
  site.release('idle', '1.1');
  fs.appendFileSync(tree.path('swirls/raised/build'), 'REVISION=2\n');

  const plan = { series: 'bump', unbuilt: 'bump', untested: 'bump', raised: 'build', lost: 'keep' };
  expect(await planOf(tree)).toEqual(plan);
  expect(await planOf(tree, '--no-install')).toEqual({ ...plan, idle: 'bump' });
  const spared = ['unbuilt', 'untested', 'idle'].map((name) => `swirls/${name}`);
  const before = machine.snapshot(...spared);
  const output = await tree.fail(['upgrade', '-y', '--jobs', '2']);
  for (const line of [
    /swirls\/lost: .*does not exist/,
    /unbuilt 1.1\S+ failed in build/,
    /untested 1.1\S+ failed in test/,
    /first run: buildswirl bump swirls\/unbuilt 1.1/,
  ])
    expect(output).toMatch(line);
  expect(machine.snapshot(...spared)).toBe(before);
  expect(sh(['ls', tree.path('repository')])).not.toContain('_1.1+');
  expect(machine.installed, output).toEqual({
    series: '1.2+swirl1',
    raised: '1.0+swirl2',
    unbuilt: '1.0+swirl1',
    untested: '1.0+swirl1',
    lost: '1.0+swirl1',
  });
  expect(machine.note('series')).toBe('1.2');
});

test('an ordinary user installs through sudo, which only the last step uses', async () => {
  const { client } = new Machine();
  const user = ordinaryUser({
    sudo: true,
    setUp: `cp ${client.env.APT_CONFIG} /etc/apt/apt.conf.d/99client; echo 'Defaults logfile=${client.root}/sudo.log, !syslog, loglinelen=0' >/etc/sudoers.d/log`,
  });
  const tree = writeFiles(`${user.home}/tree`, { 'swirls/tool/build': buildfile('tool', 'download() { :; }') });
  makeDeb(`${tree}/repository`, 'tool', '1.0+swirl1');
  user.takeOver();
  const sudoLog = `${client.root}/sudo.log`;
  await user.run('repoupdate');
  expect((await user.run('install', 'tool')).all).toContain('install tool 1.0+swirl1');
  expect(fs.existsSync(sudoLog)).toBe(false);

  const installed = await user.run('install', '--yes', 'tool');
  expect(installed.exitCode, installed.all).toBe(0);
  expect(read(client.root, 'usr/share/tool/note')).toBe('tool 1.0+swirl1');
  expect(sh([...asRoot, 'cat', sudoLog])).toContain('change-host.sh');
  expect((await user.run('remove', '--yes', 'tool')).all).toContain('Removed tool.');
});
