import fs from 'node:fs';
import { expect, test } from 'vitest';
import { aptClient, makeDeb } from '../support/apt.js';
import { keyring } from '../support/keys.js';
import { openTerminal } from '../support/terminal.js';
import { launcher, temporaryDirectory, Tree } from '../support/tree.js';

const add = (tree, version) => tree.succeed(['repo', 'add', makeDeb(temporaryDirectory(), 'demo', version)]);

/** A client that knows the key as the repository publishes it now. */
function clientOf(tree) {
  const key = `${temporaryDirectory()}/key.asc`;
  fs.copyFileSync(tree.path('repository/swirlbuild.asc'), key);
  return aptClient(`deb [signed-by=${key}] file:${tree.path('repository')} ./`);
}

test('a passphrase is asked for on a terminal, and without one the error says so', async () => {
  const { env, gpg, stopAgent } = keyring();
  gpg('--passphrase', 'made up', '--quick-generate-key', 'ada', 'ed25519', 'sign');
  stopAgent();
  const tree = new Tree({ ...env, GPG_TTY: undefined, DISPLAY: undefined });
  await add(tree, '1');
  expect(await tree.fail(['repo', 'sign', '--key', 'ada'])).toContain('If it has a passphrase, use a terminal');

  const terminal = openTerminal(tree);
  terminal.type(`${launcher} repo sign --key ada; echo "status=$?"`);
  await terminal.waitFor(/Passphrase/);
  terminal.type('made up');
  await terminal.waitFor(/Signed with key[^]*status=0/);
  expect(await clientOf(tree).install('demo')).toBe('demo 1');
});

test('a new subkey is published, and clients go on working with the key that they have', async () => {
  const { env, gpg, fingerprint } = keyring();
  gpg('--quick-generate-key', 'ada', 'ed25519', 'sign');
  const tree = new Tree(env);
  await tree.succeed(['repo', 'sign', '--key', 'ada']);
  const early = clientOf(tree);
  gpg('--quick-add-uid', fingerprint('ada'), 'A Private Name');
  gpg('--quick-add-key', fingerprint('ada'), 'ed25519', 'sign');
  expect(await add(tree, '1')).toContain("has changed, and swirlbuild.asc with it. Run 'buildswirl deploy user'");
  expect(gpg('--show-keys', tree.path('repository/swirlbuild.asc'))).toMatch(/^pub .*\n.*\nuid +ada\nsub /);
  expect(await add(tree, '2')).toBe('Added demo_2_all.deb');
  expect([await early.install('demo'), await clientOf(tree).install('demo')]).toEqual(['demo 2', 'demo 2']);
});

test('a key with SHA-1 self-signatures gets a warning, whose remedy ends it', async () => {
  const { env, gpg, fingerprint } = keyring();
  gpg(
    '--faked-system-time',
    '20200101T000000',
    '--cert-digest-algo',
    'SHA1',
    '--quick-generate-key',
    'ada',
    'rsa2048',
    'sign',
    'never',
  );
  const tree = new Tree(env);
  const warning = await tree.succeed(['repo', 'sign', '--key', 'ada']);
  expect(warning).toContain(
    `warning: apt 3 (Debian 13 and later) will reject key ${fingerprint('ada')}: its self-signature uses SHA-1`,
  );
  gpg(.../'gpg (.*?)'/.exec(warning)[1].split(' '));
  expect(await tree.succeed(['repo', 'sign'])).not.toContain('warning');
});

test('an expired key is named as such', async () => {
  const { env, gpg } = keyring();
  gpg('--faked-system-time', '20200101T000000', '--quick-generate-key', 'ada', 'ed25519', 'sign', '1y');
  expect(await new Tree(env).fail(['repo', 'sign', '--key', 'ada'])).toContain('has expired');
});
