import { readFileSync, readlinkSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isFile, isInside, makeDirectory, writeAtomically } from '../files/files.js';
import { xdgDirectory } from '../host/host.js';
import { ensureTools } from '../processes/host-tools.js';
import { attempt, run, type Environment } from '../processes/process.js';
import { withScratch } from '../processes/scratch.js';
import { withTerminal, type Task } from '../processes/task.js';
import type { Settings } from '../settings/settings.js';
import { SwirlError } from '../text/errors.js';
import { namesInListing, parseKeyListing, type KeyPart } from './key-listing.js';

/** A repository is signed when it has this file, and with the key that is in it. */
export const PUBLIC_KEY = 'swirlbuild.asc';

export interface SigningKey {
  fingerprint: string;
  publicKey: string;
  /** The primary key and its subkeys. */
  parts: readonly KeyPart[];
  names: readonly string[];
  /** False if the file holds further keys, which someone put there by hand. */
  isAlone: boolean;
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

export async function readPublicKey(
  task: Task,
  settings: Settings,
  publicKey: string,
  origin: string,
): Promise<SigningKey> {
  await ensureTools(task, settings, ['gpg']);
  return describeKey(task, publicKey, origin);
}

async function describeKey(task: Task, publicKey: string, origin: string): Promise<SigningKey> {
  const listing = await withScratch((home) =>
    attempt(task, [...GPG, '--homedir', home, '--no-autostart', '--with-colons', '--with-sig-list', '--show-keys'], {
      input: publicKey,
      stdout: 'capture',
    }),
  );
  const [parts = [], another] = parseKeyListing(listing.stdout);
  if (parts[0])
    return {
      fingerprint: parts[0].fingerprint,
      publicKey,
      parts,
      names: namesInListing(listing.stdout),
      isAlone: !another,
    };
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
  const [fingerprint, another] = parseKeyListing(listing.stdout).map((parts) => parts[0]?.fingerprint);
  if (!fingerprint || another) {
    throw new SwirlError(`${fingerprint ? 'more than one' : 'no'} private key in your GnuPG keyring matches '${id}'`, {
      hint: "Give a fingerprint from 'gpg --list-secret-keys', or leave out --key to have a key made.",
    });
  }
  const key = await describeKey(task, await exportPublicKey(task, gpg, fingerprint), `key ${fingerprint}`);
  if (id.endsWith('!'))
    task.emit({ type: 'warning', text: `the ! has no effect: key ${fingerprint} signs with its newest subkey` });
  return requireUsable(key);
}

function requireUsable(key: SigningKey): SigningKey {
  if (key.parts.some(({ canSign }) => canSign)) return key;
  throw new SwirlError(`key ${key.fingerprint} has expired, is revoked, or is not for signing; nothing was published`, {
    hint: `Extend it with 'gpg --quick-set-expire', or choose another with 'buildswirl repo sign --key ID'.`,
  });
}

/** Without other people's signatures, which would publish whom the user knows. */
function exportPublicKey(task: Task, gpg: readonly string[], fingerprint: string): Promise<string> {
  return run(task, [...gpg, '--armor', '--export-options', 'export-minimal', '--export', fingerprint], {
    stdout: 'capture',
  });
}

/** The published key as its owner has it now: with any new subkey, self-signature or expiry date. */
export async function renewedKey(task: Task, published: SigningKey, path: string): Promise<SigningKey> {
  const { fingerprint } = published;
  const own = statSync(privateKeyPath(fingerprint), { throwIfNoEntry: false });
  if (!published.isAlone || (own && own.mtimeMs <= statSync(path).mtimeMs)) return published;
  // A name that the user has added to the key since is not ours to publish. A filter cannot hold every character.
  const names = published.names.filter((name) => !/[\\&|]/.test(name)).map((name) => `uid = ${name}`);
  const filter = names.length > 0 ? ['--export-filter', `keep-uid=${names.join(' || ')}`] : [];
  const exporting = (gpg: readonly string[]): Promise<string> =>
    exportPublicKey(task, [...gpg, ...filter], fingerprint);
  const publicKey = await (own ? withOwnKey(task, fingerprint, exporting) : exporting(GPG));
  // A key that is missing is for signing to report.
  if (!publicKey) return published;

  const key = requireUsable(await describeKey(task, publicKey, `key ${fingerprint}`));
  if (JSON.stringify(key.parts) === JSON.stringify(published.parts)) return published;
  const text = `key ${fingerprint} has changed, and ${PUBLIC_KEY} with it. Run 'buildswirl deploy user' again on each client before the part that it knows expires.`;
  task.emit({ type: 'notice', text });
  return key;
}

export function publishKey(repository: string, { publicKey }: SigningKey): void {
  const path = join(repository, PUBLIC_KEY);
  if (!isFile(path) || readFileSync(path, 'utf8') !== publicKey) writeAtomically(path, publicKey);
}

/** apt 3, in Debian 13 and later, checks signatures with Sequoia, whose policy is stricter than gpg's. */
export function warnOfWeakKey(task: Task, { fingerprint, parts }: SigningKey): void {
  const weakness = [parts[0], parts.findLast(({ canSign }) => canSign)].find((part) => part?.weakness)?.weakness;
  if (!weakness) return;
  const remedy = weakness.includes('self-signature')
    ? `Renew that with 'gpg --cert-digest-algo SHA512 --quick-set-expire ${fingerprint} 2y', and for its subkeys once more with '*' at the end; then run 'buildswirl repo sign'.`
    : "Sign with a newer key: 'buildswirl repo sign --key ID'.";
  task.emit({
    type: 'warning',
    text: `apt 3 (Debian 13 and later) will reject key ${fingerprint}: ${weakness}. ${remedy}`,
  });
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

/** Signs with the key's newest part, and also with those that signed `previous`, which clients are sure to know. */
export function clearSign(
  task: Task,
  { fingerprint, parts }: SigningKey,
  text: string,
  previous: string,
): Promise<string> {
  const sign = async (gpg: readonly string[], env?: Environment): Promise<string> => {
    const signWith = (signers: readonly string[]): Promise<string> =>
      run(task, [...gpg, ...signers.flatMap((id) => ['--local-user', id]), '--digest-algo', 'SHA512', '--clearsign'], {
        env,
        input: text,
        stdout: 'capture',
        failure: `the repository is signed with key ${fingerprint}, which is missing or locked; nothing was published`,
        hint: `If it has a passphrase, use a terminal. If it is gone, put it back in ${privateKeyPath(fingerprint)} or your GnuPG keyring. To start over, remove ${PUBLIC_KEY} from the repository and run 'buildswirl repo sign'.`,
      });
    const usable = parts.filter(({ canSign }) => canSign).map((part) => part.fingerprint);
    const known =
      usable.length > 1 ? (await signersOf(task, gpg, previous)).filter((id) => usable.slice(0, -1).includes(id)) : [];
    if (known.length === 0) return signWith([fingerprint]);
    // An old part's secret may be kept offline by now.
    return signWith([fingerprint, ...known.map((id) => `${id}!`)]).catch(() => signWith([fingerprint]));
  };
  if (isFile(privateKeyPath(fingerprint))) return withOwnKey(task, fingerprint, sign);
  if (!task.interactive) return sign([...GPG, '--pinentry-mode', 'error']);
  // gpg would look for the terminal on its own input, which is a pipe.
  return withTerminal(task, () => sign(GPG, { GPG_TTY: readlinkSync('/proc/self/fd/0') }));
}

async function signersOf(task: Task, gpg: readonly string[], signed: string): Promise<string[]> {
  const command = [...gpg, '--no-auto-key-retrieve', '--status-fd', '1', '--verify', signed];
  const { stdout } = await attempt({ ...task, emit: () => {} }, command, { stdout: 'capture' });
  return stdout.match(/(?<=^\[GNUPG:\] VALIDSIG )\w+/gm) ?? [];
}

/** Asks for the key's passphrase now, if it has one, so that gpg's agent knows it during unattended builds. */
export async function unlockKey(task: Task, settings: Settings, repository: string): Promise<void> {
  const key = task.interactive && (await repositoryKey(task, settings, repository));
  if (key) await clearSign(task, key, '', join(repository, 'InRelease'));
}
