import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SwirlError } from '../system/errors.js';
import { isFile, isInside, makeDirectory, writeAtomically } from '../system/files.js';
import { ensureTools } from '../system/host-tools.js';
import { xdgDirectory } from '../system/host.js';
import { attempt, run } from '../system/process.js';
import { withScratch } from '../system/scratch.js';
import type { Settings } from '../system/settings.js';
import { withTerminal, type Task } from '../system/task.js';

/** A repository is signed when it has this file, and with the key that is in it. */
export const PUBLIC_KEY = 'swirlbuild.asc';

export interface SigningKey {
  fingerprint: string;
  publicKey: string;
}

const GPG = ['gpg', '--batch', '--quiet', '--no-tty'];

/** Where we keep a key that we made. Any other is in the user's own GnuPG keyring. */
export function privateKeyPath(fingerprint: string): string {
  return join(xdgDirectory('CONFIG'), 'keys', `${fingerprint}.asc`);
}

/** Runs gpg on a keyring of its own, and ends the agent that this starts. */
function withKeyring<T>(task: Task, work: (gpg: string[]) => Promise<T>): Promise<T> {
  return withScratch(async (home) => {
    try {
      return await work([...GPG, '--homedir', home]);
    } finally {
      if (!task.signal.aborted) await attempt(task, ['gpgconf', '--homedir', home, '--kill', 'gpg-agent']);
    }
  });
}

function fingerprintsIn(listing: string): string[] {
  return [...listing.matchAll(/^(?:pub|sec):.*\nfpr:+([0-9A-F]+):/gm)].map((match) => match[1] ?? '');
}

export async function readPublicKey(
  task: Task,
  settings: Settings,
  publicKey: string,
  origin: string,
): Promise<SigningKey> {
  await ensureTools(task, settings, ['gpg']);
  const listing = await withScratch((home) =>
    attempt(task, [...GPG, '--homedir', home, '--no-autostart', '--with-colons', '--show-keys'], {
      input: publicKey,
      stdout: 'capture',
    }),
  );
  const [fingerprint] = fingerprintsIn(listing.stdout);
  if (fingerprint) return { fingerprint, publicKey };
  throw new SwirlError(`${origin} is not a public key`, {
    hint: "Restore it, or run 'buildswirl repo sign --key ID' in its tree.",
  });
}

export async function repositoryKey(
  task: Task,
  settings: Settings,
  repository: string,
): Promise<SigningKey | undefined> {
  const path = join(repository, PUBLIC_KEY);
  return isFile(path) ? readPublicKey(task, settings, readFileSync(path, 'utf8'), path) : undefined;
}

export async function createKey(task: Task, tree: string): Promise<SigningKey> {
  const directory = join(privateKeyPath(''), '..');
  if (isInside(tree, directory)) {
    throw new SwirlError(`the private key would be kept inside the tree, in ${directory}`, {
      hint: 'Set XDG_CONFIG_HOME to a place outside it.',
    });
  }
  return withKeyring(task, async (gpg) => {
    const failure = 'gpg cannot make a key';
    await run(
      task,
      [...gpg, '--passphrase', '', '--quick-generate-key', 'swirlbuild repository', 'ed25519', 'sign', 'never'],
      { failure },
    );
    const key = await exportKey(task, gpg, 'swirlbuild repository');
    const secret = await run(task, [...gpg, '--armor', '--export-secret-keys'], { stdout: 'capture', failure });
    makeDirectory(directory, 0o700);
    writeAtomically(privateKeyPath(key.fingerprint), secret, 0o600);
    return key;
  });
}

/** A key that we made earlier, by fingerprint, or one from the user's keyring. */
export function findKey(task: Task, id: string): Promise<SigningKey> {
  const fingerprint = id.replace(/^0x|\s/g, '').toUpperCase();
  const isOurs = /^[0-9A-F]+$/.test(fingerprint) && isFile(privateKeyPath(fingerprint));
  return isOurs ? withOwnKey(task, fingerprint, (gpg) => exportKey(task, gpg, fingerprint)) : exportKey(task, GPG, id);
}

async function exportKey(task: Task, gpg: readonly string[], id: string): Promise<SigningKey> {
  const listing = await attempt(task, [...gpg, '--with-colons', '--list-secret-keys', '--', id], { stdout: 'capture' });
  const [fingerprint, another] = fingerprintsIn(listing.stdout);
  if (!fingerprint || another) {
    throw new SwirlError(`${fingerprint ? 'more than one' : 'no'} private key in your GnuPG keyring matches '${id}'`, {
      hint: "Give a fingerprint from 'gpg --list-secret-keys', or leave out --key to have a key made.",
    });
  }
  return {
    fingerprint,
    publicKey: await run(task, [...gpg, '--armor', '--export', fingerprint], { stdout: 'capture' }),
  };
}

function withOwnKey<T>(task: Task, fingerprint: string, work: (gpg: string[]) => Promise<T>): Promise<T> {
  const path = privateKeyPath(fingerprint);
  return withKeyring(task, async (gpg) => {
    await run(task, [...gpg, '--import', path], {
      failure: `gpg cannot read ${path}`,
      hint: 'Restore it from a backup.',
    });
    return work(gpg);
  });
}

export function clearSign(task: Task, { fingerprint }: SigningKey, text: string): Promise<string> {
  const sign = (gpg: readonly string[]): Promise<string> =>
    run(task, [...gpg, '--local-user', fingerprint, '--digest-algo', 'SHA512', '--clearsign'], {
      input: text,
      stdout: 'capture',
      failure: `the repository is signed with key ${fingerprint}, which is missing or locked; nothing was published`,
      hint: `Put the key back in ${privateKeyPath(fingerprint)} or your GnuPG keyring. To start over, remove ${PUBLIC_KEY} from the repository and run 'buildswirl repo sign'.`,
    });
  if (isFile(privateKeyPath(fingerprint))) return withOwnKey(task, fingerprint, sign);
  return task.interactive ? withTerminal(task, () => sign(GPG)) : sign([...GPG, '--pinentry-mode', 'error']);
}
