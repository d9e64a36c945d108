import fs from 'node:fs';
import { onTestFinished } from 'vitest';
import { sh, temporaryDirectory } from './tree.js';

/** A GnuPG home for one test. */
export function keyring() {
  const env = { GNUPGHOME: temporaryDirectory('g') };
  fs.chmodSync(env.GNUPGHOME, 0o700);
  const stopAgent = () => void sh(['gpgconf', '--kill', 'all'], { env });
  onTestFinished(stopAgent);
  const gpg = (...args) => sh(['gpg', '--batch', '--pinentry-mode', 'loopback', '--passphrase', '', ...args], { env });
  const fingerprint = (id) => /fpr:+(\w+)/.exec(gpg('--with-colons', '--list-keys', id))[1];
  return { env, gpg, fingerprint, stopAgent };
}
