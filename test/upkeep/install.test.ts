import fs from 'node:fs';
import { expect, test } from 'vitest';
import { makeDeb } from '../support/apt.js';
import { Machine } from '../support/machine.js';
import { servePages } from '../support/server.js';
import { openTerminal } from '../support/terminal.js';
import { launcher, read, sh, temporaryDirectory, Tree, until, writeFiles } from '../support/tree.js';

/** With swirls that are built already, each `[name, version, options]`. The last version of a name is its swirl's. */
async function stocked(...packages) {
  const machine = new Machine();
  const { tree } = machine;
  for (const [name, version, options] of packages) {
    makeDeb(tree.path('repository'), name, `${version}+swirl1`, options);
    tree.textSwirl(name, `VERSION=${version}`);
  }
  await tree.succeed(['repoupdate']);
  return machine;
}

const sourcesOf = ({ client }) =>
  fs.readdirSync(`${client.root}/etc/apt/sources.list.d`).filter((name) => name.startsWith('swirl'));

test('install, go back, hold, upgrade and remove, beside broken sources of others', async () => {
  const machine = await stocked(
    ['base', '1.0'],
    ['tool', '1.0', { fields: 'Depends: base\n' }],
    ['tool', '1.1', { fields: 'Depends: base\n' }],
  );
  const { tree, client } = machine;
  const other = await servePages({});
  writeFiles(client.root, {
    'etc/apt/sources.list.d/dead.list': `deb ${other.url} ./\n`,
    'etc/apt/sources.list.d/typo.list': 'dbe nonsense\n',
    'var/lib/apt/lists/kept': '',
  });
  expect(await tree.fail(['install', 'tool'])).toMatch(
    /add repository to apt's sources\n +install base 1.0\S+\n +install tool 1.1[^]*--yes/,
  );
  expect([machine.installed, sourcesOf(machine)]).toEqual([{}, []]);

  expect(await tree.succeed(['install', '-y', 'tool'])).toContain('typo.list, so it is left out');
  expect(machine.installed).toEqual({ base: '1.0+swirl1', tool: '1.1+swirl1' });
  expect([other.requests, fs.existsSync(`${client.root}/var/lib/apt/lists/kept`)]).toEqual([[], true]);
  fs.rmSync(`${client.root}/etc/apt/sources.list.d/typo.list`);
  expect(await tree.succeed(['install', 'swirls/tool'])).toContain('installed already');

  expect(await tree.fail(['install', '-y', 'tool=0.9'])).toContain('It has 1.1+swirl1, 1.0+swirl1');
  const back = await tree.succeed(['install', '-y', 'tool=1.0']);
  expect(back.match(/downgrade tool|apt-mark hold tool/g)).toEqual(['downgrade tool', 'apt-mark hold tool']);
  machine.tool('apt-mark hold tool');
  expect(await tree.succeed(['upgrade', '-y'])).toContain('apt-mark holds tool');
  expect(await tree.fail(['remove', '-y', 'tool'])).toContain('on hold');
  expect((await tree.json(['list'])).swirls[1]).toMatchObject({ installed: '1.0+swirl1', held: true });
  machine.tool('apt-mark unhold tool');

  makeDeb(tree.path('repository'), 'base', '1.0+swirl2');
  tree.textSwirl('base', 'REVISION=2');
  await tree.succeed(['repoupdate']);
  expect((await tree.json(['upgrade'])).swirls.map(({ action }) => action)).toEqual(['install', 'install']);
  await tree.fail(['upgrade']);
  expect(machine.installed.tool).toBe('1.0+swirl1');
  await tree.succeed(['upgrade', '-y']);
  expect(machine.installed).toEqual({ base: '1.0+swirl2', tool: '1.1+swirl1' });
  expect(machine.tool('apt-mark showauto')).toBe('base');

  expect(await tree.fail(['remove', 'base'])).toContain('remove tool');
  await tree.succeed(['remove', '-y', 'tool']);
  expect(machine.installed).toEqual({ base: '1.0+swirl2' });
  expect(await tree.succeed(['remove', 'tool'])).toContain('not installed');
  await tree.succeed(['install', '-y', 'base']);
  expect(machine.tool('apt-mark showauto')).toBe('');
});

test("a package from elsewhere is not ours, and upgrade removes none for another's sake", async () => {
  const machine = await stocked(
    ['same', '2.0'],
    ['one', '1.0'],
    ['one', '1.1', { fields: 'Conflicts: same\n' }],
    ['two', '1.0'],
    ['two', '1.1'],
  );
  const { tree } = machine;
  await machine.preinstall('same', '1.0-1');
  await tree.succeed(['install', '-y', 'one=1.0', 'two=1.0']);
  expect(await tree.fail(['upgrade', '-y'])).toContain('one is built, but not installed: apt would remove same');
  expect(machine.installed).toEqual({ same: '1.0-1', one: '1.0+swirl1', two: '1.1+swirl1' });
  expect(await tree.fail(['remove', '-y', 'same'])).toContain('not from this tree');
  expect(await tree.fail(['upgrade', '-y', 'same'])).toContain('not installed from this tree');
  expect(await tree.fail(['install', '-y', 'twoo'])).toContain('Did you mean two?');
  await tree.fail(['--suite=sid', 'install', '-y', 'two'], {}, 2);
});

test('a package that dpkg refuses stops no other upgrade', async () => {
  const files = { 'usr/share/taken': '' };
  const machine = await stocked(
    ...['a', 'b', 'c'].flatMap((name) => [
      [`${name}1`, '1.0'],
      [`${name}1`, '1.1', name === 'b' ? { files } : {}],
    ]),
  );
  await machine.preinstall('owner', '1', { files });
  await machine.tree.succeed(['install', '-y', 'a1=1.0', 'b1=1.0', 'c1=1.0']);
  expect(await machine.tree.fail(['upgrade', '-y'])).toMatch(/b1 is built, but not installed[^]*trying to overwrite/);
  expect(machine.installed).toEqual({ owner: '1', a1: '1.1+swirl1', b1: '1.0+swirl1', c1: '1.1+swirl1' });
});

test('a package that has lost its swirl stays in sight, and can be purged after its removal', async () => {
  const files = { 'etc/tool.conf': '', 'DEBIAN/conffiles': '/etc/tool.conf\n' };
  const { tree, client } = await stocked(['tool', '1.0', { files }], ['other', '1.0']);
  fs.appendFileSync(`${client.root}/etc/apt/sources.list`, 'dbe nonsense\n');
  expect(await tree.succeed(['install', '-y', 'tool'])).toContain('sources.list, so it is left out');
  fs.rmSync(tree.path('swirls/tool'), { recursive: true });
  expect(await tree.succeed(['list'])).toContain('tool 1.0+swirl1 is installed too');
  expect(await tree.succeed(['upgrade'])).toContain('no swirl makes tool');
  expect(await tree.fail(['uninstall', 'tool'])).toContain("Did you mean 'buildswirl remove'?");
  await tree.succeed(['remove', '-y', 'tool']);
  expect(fs.readdirSync(`${client.root}/etc`)).toContain('tool.conf');
  await tree.succeed(['remove', '-y', '--purge', 'tool']);
  expect(fs.readdirSync(`${client.root}/etc`)).not.toContain('tool.conf');
});

test("a URL of another release means the swirl that has the project's", async () => {
  const machine = await stocked(['tool', '1.0'], ['tool', '1.1']);
  const { tree } = machine;
  const { url } = await servePages({});
  tree.textSwirl('tool', `VERSION=1.1\nSOURCE=${url}/1.x/tool-$VERSION.tar.gz\nWATCH_URL=none`);
  await tree.succeed(['install', '-y', `${url}/1.x/tool-1.0.tar.gz`]);
  expect(machine.installed).toEqual({ tool: '1.0+swirl1' });
  expect(await tree.fail(['install', `${url}/1.x/tool-1.2.tar.gz`])).toContain('move swirls/tool from 1.1 to 1.2');
  expect(await tree.fail(['install', `${url}/1.x/tool-1.2-linux.tar.gz`])).toContain('write a swirl');
  await tree.succeed(['upgrade', '-y']);
});

/** Its postinst runs in the host's shell, and waits to be let go. */
async function slowToConfigure() {
  const gate = temporaryDirectory();
  const postinst = `#!/bin/sh\necho $PPID >${gate}/dpkg\nuntil [ -e ${gate}/go ]; do sleep 0.1; done\necho configured\n`;
  const machine = await stocked(['slow', '1.0', { postinst }]);
  fs.appendFileSync(machine.client.env.APT_CONFIG, 'DPkg::Options:: "--force-script-chrootless";');
  return {
    machine,
    reached: () => until(() => fs.existsSync(`${gate}/dpkg`)).toBe(true),
    dpkg: () => Number(read(gate, 'dpkg')),
    release: () => writeFiles(gate, { go: '' }),
  };
}

test('in a terminal it asks once, and dpkg outlives Ctrl-C, even a second one', async () => {
  const { machine, reached, release } = await slowToConfigure();
  const terminal = openTerminal(machine.tree);
  terminal.type(`${launcher} install slow; echo status $?`);
  await terminal.waitFor(/Go on\? \[Y\/n\]/);
  terminal.type('n');
  await terminal.waitFor(/nothing was changed\nstatus 1/);
  terminal.type(`clear; ${launcher} install slow`);
  await terminal.waitFor(/Go on\? \[Y\/n\]\s*$/);
  terminal.type('');
  await reached();
  terminal.press('C-c');
  await terminal.waitFor(/waiting for apt to finish/);
  terminal.press('C-c');
  terminal.type('echo back-$((1 + 1))');
  await terminal.waitFor(/back-2/);
  release();
  await until(() => machine.installed).toEqual({ slow: '1.0+swirl1' });
});

test.each([[['install', '-y', 'slow']], [['upgrade', '-y']]])(
  'after dpkg was killed, %j finishes the job',
  async (again) => {
    const { machine, reached, dpkg, release } = await slowToConfigure();
    const first = machine.tree.fail(['install', '-y', 'slow']);
    await reached();
    // As in a power cut: dpkg, apt-get and the shell that would clean up after them.
    const parentOf = (id) => Number(sh(['ps', '-o', 'ppid=', String(id)]));
    for (const id of [parentOf(parentOf(dpkg())), parentOf(dpkg()), dpkg()]) process.kill(id, 'SIGKILL');
    release();
    await first;
    expect(machine.installed.slow).toContain('half-configured');
    await machine.tree.succeed(again);
    expect(machine.installed).toEqual({ slow: '1.0+swirl1' });
  },
);

test.each(['install', 'upgrade', 'remove', 'search', 'fix'])(
  'a swirl in a directory named %s is still meant by that word alone',
  async (word) => {
    const tree = new Tree();
    fs.renameSync(tree.path(tree.textSwirl('older')), tree.path(word));
    makeDeb(tree.path('repository'), 'older', '1.0+swirl1');
    expect(await tree.succeed([word])).toContain('older 1.0+swirl1 is already built');
    expect(await tree.fail([word, 'checksum'])).toContain('nothing to checksum');
    if (word !== 'upgrade') expect(await new Tree().fail([word], {}, 2)).toMatch(/say (what|which)/);
  },
);

test('search reads names and descriptions, and says what Debian has', async () => {
  const tree = new Tree();
  tree.textSwirl('polish', 'DESCRIPTION="shine things\nAlso JSON documents."');
  tree.textSwirl('jq-swirl', 'DESCRIPTION="a json filter"');
  tree.textSwirl('other');
  const { swirls } = await tree.json(['search', 'Json']);
  expect(swirls.map(({ name, debian }) => [name, debian])).toEqual([
    ['jq-swirl', expect.stringMatching(/^1\./)],
    ['polish', null],
  ]);
  expect(await tree.succeed(['search', 'g++'])).toMatch(/No swirl matches g\+\+[^]*has g\+\+ \S+: apt install g\+\+/);
  expect(await tree.succeed(['search', '(.*'])).toContain('No swirl matches');
});
