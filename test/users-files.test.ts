// Nothing of the user's is deleted, overwritten or sent.
import { execa } from 'execa';
import fs from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { aptClient, makeDeb } from './support/apt.js';
import { USER_ID } from './support/ordinary-user.js';
import {
  arch,
  archive,
  asRoot,
  cleanUpAsRoot,
  filesIn,
  launcher,
  read,
  sh,
  temporaryDirectory,
  Tree,
  writeFiles,
} from './support/tree.js';

test('clean removes our logs, reports and downloads, and nothing else', async () => {
  const tree = new Tree({ SWIRLBUILD_CACHE: temporaryDirectory() });
  const mine = [
    'logs/irc/2019.txt',
    'logs/server.log',
    'logs/site/index.html',
    'logs/masstest/notes.txt',
    'logs/masstest/logs/mine.log',
    'distfiles/list.txt',
    'distfiles/thesis-2019/draft',
    'distfiles/demo-2019-photos/a',
  ];
  const elsewhere = new Tree();
  await tree.prepare(elsewhere.path(elsewhere.sourceSwirl('outside', { a: 'a' })));
  await tree.succeed(['clean', 'logs']);
  await tree.prepare(tree.sourceSwirl('demo', { a: 'a' }));
  await tree.prepare('swirls/demo', { SWIRLBUILD_SUITE: 'sid' });
  tree.swirl('broken', { build: 'exit 1' });
  await tree.fail(['masstest', 'swirls/broken']);
  writeFiles(
    tree.root,
    Object.fromEntries(
      [...mine, 'distfiles/stray-2/old.tar', `logs/stray_2+swirl1_${arch}.log`].map((path) => [path, 'mine']),
    ),
  );
  writeFiles(tree.env.SWIRLBUILD_CACHE, { 'v1/downloads/film/a': 'mine' });
  expect(filesIn(tree.path('logs'))).toEqual(
    expect.arrayContaining([`sid-${arch}/demo_1.0+swirl1_${arch}.log`, 'masstest/junit.xml']),
  );

  expect(await tree.succeed(['clean', 'all'])).not.toContain('stays');
  expect(filesIn(tree.root).filter((path) => !path.startsWith('swirls/'))).toEqual(mine.sort());
  expect(read(tree.env.SWIRLBUILD_CACHE, 'v1/downloads/film/a')).toBe('mine');
});

test('a report does not overwrite what is not a report', async () => {
  const tree = new Tree();
  tree.swirl('broken', { build: 'exit 1' });
  for (const name of ['index.html', 'junit.xml', 'report.json']) {
    const directory = writeFiles(temporaryDirectory(), { [name]: 'mine' });
    expect(await tree.fail(['masstest', '--report', directory])).toContain(`${name} is not from an earlier report`);
    expect([filesIn(directory), read(directory, name)]).toEqual([[name], 'mine']);
  }
  for (const run of ['first', 'second']) expect(await tree.fail(['masstest']), run).toContain('Report: ');
});

describe('a directory that becomes a repository', () => {
  test('keeps its page, its identity and its other files', async () => {
    const tree = new Tree();
    const directory = temporaryDirectory();
    makeDeb(directory, 'demo', '1', { file: 'demo.ddeb' });
    writeFiles(directory, {
      'index.html': '<h1>Mine</h1>',
      Release: 'Origin: Ada\nNotAutomatic: yes\n',
      'Release.gpg': 'old',
      'by-hash/SHA256/README': 'mine',
    });
    fs.utimesSync(`${directory}/by-hash/SHA256/README`, 0, 0);
    expect(await tree.succeed(['repoupdate', directory])).toMatch(
      /warning: Release.gpg does not fit[^]*index.html is your own/,
    );
    expect([read(directory, 'index.html'), read(directory, 'by-hash/SHA256/README')]).toEqual([
      '<h1>Mine</h1>',
      'mine',
    ]);
    expect(read(directory, 'Release')).toMatch(/^Origin: Ada\nNotAutomatic: yes\n/);
    expect(read(directory, 'Packages')).toContain('Filename: ./demo.ddeb');
  });

  test.each(['Packages', 'Packages.gz', 'Release'])('is refused if its %s is something else', async (name) => {
    const directory = writeFiles(temporaryDirectory(), { [name]: 'my notes\nDate: today' });
    expect(await new Tree().fail(['repoupdate', directory])).toContain(`${name} is not an apt index`);
    expect([filesIn(directory), read(directory, name)]).toEqual([[name], 'my notes\nDate: today']);
  });
});

test('repo add says when it replaces other bytes, under any file name, and keeps them', async () => {
  const tree = new Tree();
  const [first, second] = ['first', 'second'].map((content) => makeDeb(temporaryDirectory(), 'demo', '1', { content }));
  writeFiles(tree.path('repository'), { 'vendor/Demo.deb': fs.readFileSync(first) });
  await tree.succeed(['repoupdate']);
  expect(await tree.succeed(['repo', 'add', '--dry-run', second])).toContain(
    'replacing other bytes in vendor/Demo.deb',
  );
  for (const [old, next] of [
    [first, second],
    [second, first],
  ]) {
    const [, kept] = /^Replaced demo_1_all.deb, .* kept as (.*)/.exec(await tree.succeed(['repo', 'add', next]));
    expect(fs.readFileSync(tree.path(kept))).toEqual(fs.readFileSync(old));
  }
  expect(await tree.succeed(['repo', 'add', first])).toBe('demo_1_all.deb is already there');
  expect(await tree.succeed(['repo', 'add', second, first])).toContain(`warning: ${second} is left out`);
  expect((await tree.json(['repo', 'list'])).packages).toHaveLength(1);
});

test('a version that differs only in its epoch is not built yet, and the old one stays for apt', async () => {
  const tree = new Tree();
  const add = (version) => tree.succeed(['repo', 'add', makeDeb(temporaryDirectory(), 'demo', version)]);
  const state = async (epoch) => (await tree.json(['info', tree.textSwirl('demo', `EPOCH=${epoch}`)])).state;
  await add('1.0+swirl1');
  expect([await state(0), await state(1)]).toEqual(['built', 'not-built']);
  await add('1:1.0+swirl1');
  expect([await state(1), await state(2)]).toEqual(['built', 'not-built']);
  const client = aptClient(`deb [trusted=yes] file:${tree.path('repository')} ./`);
  expect(await client.install('demo')).toBe('demo 1:1.0+swirl1');
  await client.apt(['install', '--allow-downgrades', 'demo=1.0+swirl1']);
  expect(read(client.root, 'usr/share/demo/note')).toBe('demo 1.0+swirl1');
});

test("what root makes in another user's tree belongs to that user", async () => {
  cleanUpAsRoot();
  const tree = new Tree({
    ...aptClient().env,
    SWIRLBUILD_CACHE: temporaryDirectory(),
    SWIRLBUILD_OFFLINE: '1',
    DEBUG_SOURCE: '1',
    SHELL: '/bin/true',
  });
  tree.sourceSwirl('demo', { a: 'a' });
  sh([...asRoot, 'chown', '-R', `${USER_ID}`, tree.root]);
  const variables = Object.entries(tree.env).flatMap(([name, value]) => (value ? `${name}=${value}` : []));
  const script = `"$0" deploy user; "$0" repo add "$1"; "$0" new "$2"; "$0" swirls/demo checksum; "$0" swirls/demo || :`;
  const command = [
    ...asRoot,
    'env',
    `PATH=${process.env.PATH}`,
    ...variables,
    'sh',
    '-ec',
    script,
    launcher,
    makeDeb(temporaryDirectory(), 'aa', '1'),
    archive({ a: 'a' }, 'fresh-1.0.tar.gz'),
  ];
  await execa(command[0], command.slice(1), { input: '' });
  expect(fs.readdirSync(tree.root).sort()).toEqual(['distfiles', 'logs', 'myswirls', 'repository', 'swirls']);
  expect(sh(['find', tree.root, '!', '-uid', `${USER_ID}`])).toBe('');
});

describe('masstest --hosts', () => {
  test('sends what the builds need and their settings, and nothing else', async () => {
    const kept = temporaryDirectory();
    const tools = writeFiles(temporaryDirectory(), { parallel: `#!/bin/sh\ncp -p *.tar ${kept}\n` });
    const extraSources = 'deb http://127.0.0.1:9/a ./\ndeb http://127.0.0.1:9/b ./';
    const tree = new Tree({
      PATH: `${tools}:${process.env.PATH}`,
      DEB_BUILD_PROFILES: "nodoc it's",
      MAKE_JOBS: '1',
      SWIRLBUILD_EXTRA_SOURCES: extraSources,
    });
    tree.textSwirl(
      'demo',
      '. ./lib/common.sh\nTREE_FILES=assets\nprebuild() { cp "$swirldir"/../../keys/public ./Documents/ ./.netrc $buildswirl_is_at/keys/$K "$buildswirl_is_at/my $PKGNAME.conf"; } # ./notes',
      { '.env': '', 'files/.profile': '' },
    );
    tree.textSwirl('unrelated');
    const needed = {
      'lib/common.sh': '. "$buildswirl_is_at/lib/more.sh"',
      'lib/more.sh': '',
      'keys/public': '',
      'my demo.conf': '',
      'assets/a': '',
      'common/a.patch': '',
      'swirlbuild.yaml': '',
      'distfiles/demo-1.0/a': '',
      'infrastructure/pbuilder/hooks/A10': '',
    };
    const others = {
      '.ssh/id': '',
      '.netrc': '',
      'Documents/a': '',
      notes: '',
      'keys/private': '',
      'lib/other': '',
      'distfiles/other-1/a': '',
      hosts: 'builder@127.0.0.1',
    };
    writeFiles(tree.root, { ...needed, ...others });
    fs.symlinkSync('../../common', tree.path('swirls/demo/patches'));
    expect(await tree.fail(['masstest', '--hosts', 'hosts', 'swirls/demo'])).toMatch(/keys\/\$K.*TREE_FILES/);
    expect(await tree.succeed(['masstest', '-n', '--hosts', 'hosts', 'swirls/demo'])).toContain('  keys/public\n');

    sh('mkdir tree; tar -xf tree.tar -C tree; tar -xf job.tar', { cwd: kept });
    const ofSwirl = ['build', 'debian/install', 'files/.profile', 'patches'].map((name) => `swirls/demo/${name}`);
    expect(filesIn(`${kept}/tree`)).toEqual([...Object.keys(needed), ...ofSwirl].sort());
    const shown =
      '. ./job/environment; echo "$DEB_BUILD_PROFILES|$MAKE_JOBS|$SWIRLBUILD_EXTRA_SOURCES"; stat -c %a job.tar';
    expect(sh(shown, { cwd: kept })).toBe(`nodoc it's|1|${extraSources}\n600`);
  });

  test('reads its file under --dry-run too, however that was saved', async () => {
    const tree = new Tree();
    tree.textSwirl('demo');
    expect(await tree.fail(['masstest', '-n', '--hosts', 'absent'])).toContain('absent is missing or names no host');
    writeFiles(tree.root, { hosts: Buffer.from('\ufeff# mine\r\n ada@alpha # fast\r\n\r\n:\u00a0\r\n', 'utf16le') });
    expect(await tree.succeed(['masstest', '-n', '--hosts', 'hosts'])).toMatch(/shared among: ada@alpha, :$/);
  });
});

test('a page of ours that was edited, and a damaged file in the way, are not lost', async () => {
  const tree = new Tree({ TMPDIR: temporaryDirectory('a name longer than that of any package here'.repeat(3)) });
  await tree.succeed(['repo', 'add', makeDeb(temporaryDirectory(), 'first', '1')]);
  const edited = read(tree.path('repository/index.html')).replace('<h2>', '<p>Mine</p><h2>');
  writeFiles(tree.path('repository'), { 'index.html': edited, 'demo_1_all.deb': 'mine' });
  const [, kept] = /kept as (.*)/.exec(await tree.succeed(['repo', 'add', makeDeb(temporaryDirectory(), 'demo', '1')]));
  expect([read(tree.path('repository/index.html')), read(tree.path(kept))]).toEqual([edited, 'mine']);
  expect(await tree.succeed(['repoupdate', dirname(makeDeb(temporaryDirectory(), 'near', '1'))])).toContain(
    '1 package',
  );
});
