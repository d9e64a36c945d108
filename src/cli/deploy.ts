import { fileUri, installSource, reachabilityAdvice, removeSource } from '../apt/deployment.js';
import { openSandbox } from '../chroot/build-root.js';
import { checkReadiness } from '../chroot/readiness.js';
import { acquireBase } from '../chroot/store/base.js';
import { isFile } from '../files/files.js';
import { BUILD_TOOLS, COMPANION_TOOLS, ensureTools } from '../processes/host-tools.js';
import { indent, paint } from '../report/style.js';
import { changeRepository, damagedError } from '../repository/change.js';
import { PUBLIC_KEY, readPublicKey, repositoryKey, warnOfWeakKey, type SigningKey } from '../repository/signing.js';
import { fetchText } from '../source/pages.js';
import { withoutCredentials } from '../text/credentials.js';
import { SwirlError, UsageError } from '../text/errors.js';
import type { Invocation } from './command-spec.js';
import { openContext, print, shown, type Context } from './context.js';

export async function deploy(
  invocation: Invocation<{ url?: string; remove?: boolean; check?: boolean }>,
): Promise<number> {
  const [role] = invocation.args;
  const { url, remove, check } = invocation.flags;
  if (role === undefined ? !check && !remove : role !== 'user' && role !== 'builder') {
    throw new UsageError(role ? `deploy knows no role '${role}'` : 'deploy needs a role', {
      hint: "'deploy user' adds the repository to apt; 'deploy builder' also installs the tools and makes the build root.",
    });
  }
  if (url !== undefined && (role !== 'user' || !/^https?:\/\//.test(url) || !URL.canParse(url))) {
    throw new UsageError("--url takes an HTTP or HTTPS address, and goes with 'deploy user'", {
      hint: 'For example: buildswirl deploy user --url http://build-host/repository/',
    });
  }

  if (url !== undefined && /[?#]/.test(url)) {
    throw new UsageError('apt cannot use a repository whose address has a query', {
      hint: 'Give a token as the login instead: https://USER:TOKEN@host/repository/',
    });
  }

  const context = await openContext(invocation);
  const { task, workspace } = context;
  if (check) return report(context);
  if (remove) {
    print(
      (await removeSource(task, url ?? fileUri(workspace.repository), workspace.targetSuffix))
        .map(({ file, isGone }) => `Removed ${isGone ? '' : 'our entry from '}${file}`)
        .join('\n') || 'Nothing to remove.',
    );
    return 0;
  }
  if (role === 'builder') await prepareToBuild(context);

  const { uri, key } = url
    ? await servedRepository(context, new URL(url).href.replace(/\/?$/, '/'))
    : await localRepository(context);
  const { file, entry, loginFile, replaced } = await installSource(task, uri, key?.publicKey, workspace.targetSuffix);
  print(`Wrote ${file}:\n${indent(entry)}`);
  if (replaced) print(`It takes the place of ${replaced}.`);
  if (loginFile) print(`The login is in ${loginFile}, which only root can read.`);
  if (key) warnOfWeakKey(task, key);
  if (key) print(`apt now trusts key ${key.fingerprint} for this repository.`);
  if (url && !key)
    task.emit({
      type: 'warning',
      text: "the repository is not signed, so whoever can change it on the way can install anything here. 'buildswirl repo sign' signs it.",
    });
  print("Next: 'apt update', then 'apt install' a package.");
  return 0;
}

async function report({ task, workspace }: Context): Promise<number> {
  const findings = await checkReadiness(task, workspace);
  const marks = { ready: paint.green('✓'), limited: paint.yellow('!'), missing: paint.red('✗') };
  for (const { state, text, remedy } of findings)
    print(`${marks[state]} ${text}${remedy ? `\n${indent(remedy, '    ')}` : ''}`);
  return findings.some(({ state }) => state === 'missing') ? 1 : 0;
}

async function prepareToBuild(context: Context): Promise<void> {
  const { task, workspace } = context;
  await shown(context, 'tools', () => ensureTools(task, workspace.settings, [...BUILD_TOOLS, ...COMPANION_TOOLS]));
  await shown(context, 'root', async () =>
    (await acquireBase(task, await openSandbox(task, workspace), 'build')).release(),
  );
}

async function localRepository({
  task,
  workspace: { repository, settings },
}: Context): Promise<{ uri: string; key: SigningKey | undefined }> {
  if (!isFile(`${repository}/Release`)) {
    const { damaged } = await changeRepository(task, settings, repository);
    if (damaged.length > 0) throw damagedError(damaged);
  }
  const advice = await reachabilityAdvice(task, repository);
  if (advice) task.emit({ type: 'warning', text: advice });
  return { uri: fileUri(repository), key: await repositoryKey(task, settings, repository) };
}

async function servedRepository(
  { task, workspace: { settings } }: Context,
  uri: string,
): Promise<{ uri: string; key: SigningKey | undefined }> {
  const [release, inRelease, publicKey] = await Promise.all(
    ['Release', 'InRelease', PUBLIC_KEY].map((name) => fetchText(task, settings, uri + name)),
  );
  if (!release?.includes('Packages') || (inRelease && !publicKey)) {
    throw new SwirlError(`${withoutCredentials(uri)} has no ${release && inRelease ? PUBLIC_KEY : 'Release file'}`, {
      hint: 'Give the address of a whole copy of the repository directory.',
    });
  }
  return {
    uri,
    key:
      publicKey === undefined
        ? undefined
        : await readPublicKey(task, settings, publicKey, withoutCredentials(uri) + PUBLIC_KEY),
  };
}
