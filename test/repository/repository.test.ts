import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { aptClient, makeDeb } from '../support/apt.js';
import { serveDirectory } from '../support/server.js';
import { filesIn, read, sh, temporaryDirectory, Tree, writeFiles } from '../support/tree.js';

const listed = async (tree) =>
  (await tree.json(['repo', 'list'])).packages.map(({ name, version }) => `${name}=${version}`);
const add = (tree, ...deb) => tree.succeed(['repo', 'add', makeDeb(temporaryDirectory(), ...deb)]);
const contents = (directory) => sh('find . -type f -exec sha256sum {} + | sort', { cwd: directory });

/** A client that `deploy user` has pointed at the tree's repository. */
async function deployedClient(tree, transport) {
  const client = aptClient();
  const url = transport === 'http' ? ['--url', (await serveDirectory(tree.path('repository'))).url] : [];
  await tree.succeed(['deploy', 'user', ...url], client.env);
  return client;
}

describe.each(['file', 'http'])('over %s', (transport) => {
  test.each(['unsigned', 'signed'])('apt installs and upgrades from a %s repository', async (signing) => {
    const tree = new Tree({}, 'my trée');
    await add(tree, 'demo', '1');
    if (signing === 'signed') await tree.succeed(['repo', 'sign']);
    const client = await deployedClient(tree, transport);
    expect(read(client.root, 'etc/apt/sources.list.d/swirlbuild.list')).toContain(
      signing === 'signed' ? '[signed-by=' : '[trusted=yes]',
    );
    expect(await client.install('demo')).toBe('demo 1');
    // Several of these fall within one second.
    for (const version of ['2', '3', '4']) {
      await add(tree, 'demo', version);
      expect(await client.install('demo')).toBe(`demo ${version}`);
    }
    await add(tree, 'demo', '4', { content: 'rebuilt' });
    expect(await client.install('demo', '--reinstall')).toBe('rebuilt');
    // Old indexes expire, which must not break a client that has not updated since.
    fs.rmSync(tree.path('repository/by-hash'), { recursive: true });
    await client.apt(['install', '--reinstall', 'demo']);
  });

  test('apt never fails while publishers run and are killed', async () => {
    const tree = new Tree();
    await add(tree, 'demo', '1');
    const client = await deployedClient(tree, transport);
    const debs = Array.from({ length: 24 }, (_, index) =>
      makeDeb(temporaryDirectory(), `p${index % 6}`, '1', { content: `${index}` }),
    );
    const began = Date.now();
    await add(tree, 'timed', '1');
    const usual = Date.now() - began;

    const publisher = async (share) => {
      for (const [index, deb] of share.entries()) {
        const running = tree.start(['repo', 'add', deb]);
        if (index % 4 !== 0)
          await Promise.race([running, sleep(usual * (0.5 + index / 8)).then(() => running.kill('SIGKILL'))]);
        expect([0, undefined]).toContain((await running).exitCode);
      }
    };
    let publishing = true;
    const publishers = Promise.all([publisher(debs.slice(0, 12)), publisher(debs.slice(12))]).finally(
      () => (publishing = false),
    );
    let reads = 0;
    for (; publishing; reads++) await client.update();
    await publishers;
    expect(reads).toBeGreaterThan(3);
    await client.update();
    await client.apt(['install', ...(await listed(tree))]);
  });
});

test('a kill at any step of replacing a package leaves an index that matches the files', async () => {
  const tree = new Tree();
  const killer = `${writeFiles(temporaryDirectory(), {
    'kill.cjs': `const fs = require('fs'), rename = fs.renameSync; let left = Number(process.env.KILL_AT);
      fs.renameSync = (...args) => (left-- === 0 ? process.kill(process.pid, 'SIGKILL') : rename(...args));`,
  })}/kill.cjs`;
  await add(tree, 'demo', '1', { content: 'version 0' });
  const client = await deployedClient(tree, 'file');
  let step = 0;
  for (let finished = false; !finished; step++) {
    const deb = makeDeb(temporaryDirectory(), 'demo', '1', { content: `version ${step + 1}` });
    finished =
      (await tree.start(['repo', 'add', deb], { NODE_OPTIONS: `--require ${killer}`, KILL_AT: `${step}` })).exitCode ===
      0;
    expect(await client.install('demo', '--reinstall')).toMatch(finished ? `version ${step + 1}` : /^version/);
  }
  expect(step).toBeGreaterThan(10);
  expect(filesIn(tree.path('repository')).filter((name) => /partial|incoming/.test(name))).toEqual([]);
});

test("the original's repository is taken over as it is, by a client that already uses it", async () => {
  const tree = new Tree();
  const repository = tree.path('repository');
  makeDeb(repository, 'old', '1');
  sh(
    'apt-ftparchive packages . >Packages; apt-ftparchive -o APT::FTPArchive::Release::Origin=swirlbuild -o APT::FTPArchive::Release::Label=mine release . >../R; mv ../R Release',
    { cwd: repository },
  );
  const client = aptClient(`deb [trusted=yes] file:${repository} ./`);
  expect(await client.install('old')).toBe('old 1');
  await add(tree, 'new', '1');
  expect(await client.install('new')).toBe('new 1');
  expect(await listed(tree)).toEqual(['new=1', 'old=1']);
  expect(read(repository, 'Release')).toMatch(/^Origin: swirlbuild\nLabel: mine\n/);
});

test('repoupdate reflects the directory: new, removed, replaced, damaged and moved', async () => {
  const tree = new Tree();
  const repository = tree.path('made/on demand');
  await tree.succeed(['repoupdate', repository]);
  expect(read(repository, 'Packages')).toBe('');

  const gone = makeDeb(repository, 'gone', '1');
  const replaced = makeDeb(repository, 'replaced', '1', { content: 'aaaa' });
  makeDeb(`${repository}/vendor`, 'third', '1', { file: 'Third Party.deb' });
  await tree.succeed(['repoupdate', repository]);
  fs.rmSync(gone);
  sh(['cp', '-p', replaced, `${tree.root}/reference`]);
  makeDeb(repository, 'replaced', '1', { content: 'bbbb' });
  sh(['touch', '-r', `${tree.root}/reference`, replaced]);
  const whole = fs.readFileSync(makeDeb(temporaryDirectory(), 'bad', '1', { content: randomBytes(9000) }));
  writeFiles(repository, {
    'junk.deb': 'junk',
    'cut.deb': whole.subarray(0, -500),
    'flipped.deb': Buffer.from(whole).fill(0, 4000, 4100),
  });
  expect(await tree.fail(['repoupdate', repository])).toMatch(/cut.deb[^]*flipped.deb[^]*junk.deb/);

  const moved = tree.path('moved');
  fs.renameSync(repository, moved);
  const client = aptClient(`deb [trusted=yes] file:${moved} ./`);
  expect([await client.install('replaced'), await client.install('third')]).toEqual(['bbbb', 'third 1']);
  expect(read(moved, 'Packages').match(/^Package: .*/gm)).toEqual(['Package: replaced', 'Package: third']);
});

test('adding a package reads no other', async () => {
  const tree = new Tree();
  await add(tree, 'first', '1');
  const spy = writeFiles(temporaryDirectory(), {
    'apt-ftparchive': '#!/bin/sh\nls >>"${0%/*}/seen"\nexec /usr/bin/apt-ftparchive "$@"\n',
  });
  makeDeb(tree.path('repository'), 'second', '1');
  await tree.succeed(['repoupdate'], { PATH: `${spy}:${process.env.PATH}` });
  expect([read(spy, 'seen'), await listed(tree)]).toEqual(['0.deb\n', ['first=1', 'second=1']]);
});

test("prune keeps the newest in dpkg's order, remove takes names, dbgsym follows, and --dry-run changes nothing", async () => {
  const tree = new Tree();
  const repository = tree.path('repository');
  for (const version of ['1.9', '1.10', '1.10~rc1', '1:0.5'])
    for (const name of ['aa', 'aa-dbgsym']) makeDeb(repository, name, version);
  makeDeb(repository, 'bb', '1');
  await tree.succeed(['repoupdate']);
  const before = contents(repository);
  expect((await tree.succeed(['repo', 'prune', '--keep', '2', '--dry-run'])).split('\n')).toHaveLength(4);
  expect(await tree.succeed(['repo', 'remove', 'bb', '--dry-run'])).toBe('Would remove bb_1_all.deb');
  expect(await tree.fail(['repo', 'remove', 'bb', 'cc'])).toContain('has no cc');
  await tree.fail(['repo', 'prune', '--keep', '0'], {}, 2);
  expect(contents(repository)).toBe(before);

  await tree.succeed(['repo', 'prune', '--keep', '2']);
  expect(await listed(tree)).toEqual(['aa=1:0.5', 'aa=1.10', 'aa-dbgsym=1:0.5', 'aa-dbgsym=1.10', 'bb=1']);
  await tree.succeed(['repo', 'remove', 'aa=1.10', 'bb']);
  expect(fs.readdirSync(repository).filter((name) => name.endsWith('.deb'))).toEqual([
    'aa-dbgsym_0.5_all.deb',
    'aa_0.5_all.deb',
  ]);
  expect(await add(tree, 'aa', '2')).toMatch(/warning: aa 2 is lower than 1:0.5.*EPOCH/);
});

describe('signing', () => {
  test('keeps the key outside the tree, and apt refuses a tampered copy', async () => {
    const tree = new Tree();
    await add(tree, 'demo', '1');
    const first = await tree.succeed(['repo', 'sign']);
    expect(await tree.succeed(['repo', 'sign'])).toBe(first);
    expect(sh(`grep -rl "PRIVATE KEY" . || :`, { cwd: tree.root })).toBe('');

    const client = await deployedClient(tree, 'http');
    const inRelease = tree.path('repository/InRelease');
    const genuine = read(inRelease);
    fs.writeFileSync(inRelease, genuine.replace('Origin: swirlbuild', 'Origin: swirlbuilt'));
    await expect(client.update()).rejects.toThrow(/signature|not signed/i);
    fs.writeFileSync(inRelease, genuine);
    makeDeb(tree.path('repository'), 'demo', '1', { content: 'evil 1' });
    await expect(client.install('demo')).rejects.toThrow(/Hash Sum mismatch|unexpected size/);
  });

  test('without the key, publishing fails and changes nothing', async () => {
    const tree = new Tree({ GNUPGHOME: temporaryDirectory() });
    await add(tree, 'demo', '1');
    await tree.succeed(['repo', 'sign']);
    const before = contents(tree.path('repository'));
    const deb = makeDeb(temporaryDirectory(), 'demo', '2');
    expect(await tree.fail(['repo', 'add', deb], { XDG_CONFIG_HOME: temporaryDirectory() })).toMatch(
      /missing or locked; nothing was published/,
    );
    expect(contents(tree.path('repository'))).toBe(before);
    sh(['gpgconf', '--kill', 'all'], { env: tree.env });
  });

  test("--key takes one from the user's keyring", async () => {
    const tree = new Tree({ GNUPGHOME: temporaryDirectory() });
    sh("chmod 700 $GNUPGHOME; gpg --batch --passphrase '' --quick-generate-key mine@example.org ed25519 sign", {
      env: tree.env,
    });
    expect(await tree.fail(['repo', 'sign', '--key', 'other@example.org'])).toContain('no private key');
    await tree.succeed(['repo', 'sign', '--key', 'mine@example.org']);
    await add(tree, 'demo', '1');
    sh(['gpg', '--verify', tree.path('repository/InRelease')], { env: tree.env });
    expect(await (await deployedClient(tree, 'file')).install('demo')).toBe('demo 1');
    sh(['gpgconf', '--kill', 'all'], { env: tree.env });
  });
});

test("deploy replaces the original's list, can be repeated and undone, and notices a closed directory", async () => {
  const tree = new Tree();
  const client = aptClient();
  const lists = writeFiles(`${client.root}/etc/apt/sources.list.d`, { 'swirlpkg.list': 'old' });
  expect(await tree.succeed(['deploy', 'user'], client.env)).not.toContain('_apt');
  fs.chmodSync(tree.root, 0o700);
  expect(await tree.succeed(['deploy', 'user'], client.env)).toContain(`setfacl -m u:_apt:x ${tree.root}`);
  expect(fs.readdirSync(lists)).toEqual(['swirlbuild.list']);
  expect(read(lists, 'swirlbuild.list')).toContain(`deb [trusted=yes] file:${tree.root}/repository ./\n`);
  expect(
    await tree.fail(['deploy', 'user', '--url', (await serveDirectory(temporaryDirectory())).url], client.env),
  ).toContain('has no Release file');
  await tree.succeed(['deploy', 'user', '--remove'], client.env);
  expect(fs.readdirSync(lists)).toEqual([]);
});

test('index.html lists packages, and their text stays text', async () => {
  const tree = new Tree();
  await add(tree, 'demo', '1+b~1', { description: '<b>bold</b> & more', fields: 'Homepage: javascript:alert(1)\n' });
  const page = read(tree.path('repository/index.html'));
  expect(page).toContain('<a href="./demo_1%2Bb~1_all.deb">1+b~1</a>');
  expect(page).toContain('&lt;b&gt;bold&lt;/b&gt; &amp; more');
  expect(page).toContain('deb [trusted=yes]');
  expect(page).not.toContain('javascript:');
});
