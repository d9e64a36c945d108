import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { isFile } from '../files/files.js';
import { userId } from '../host/host.js';
import { ensureTools } from '../processes/host-tools.js';
import { formatTable, shortPath } from '../report/style.js';
import { changeRepository, damagedError, type Changed } from '../repository/change.js';
import { findClashes } from '../repository/clashes.js';
import { describeDebs } from '../repository/describe.js';
import { field, publishedPackages, sortPackages, type Package } from '../repository/packages.js';
import { addPackages, packageFiles } from '../repository/publish.js';
import { dropOrphanRecords } from '../repository/records.js';
import { scanRepository } from '../repository/scan.js';
import { matchPackages, olderVersions } from '../repository/selection.js';
import {
  createKey,
  findKey,
  privateKeyPath,
  PUBLIC_KEY,
  renewedKey,
  repositoryKey,
  type SigningKey,
} from '../repository/signing.js';
import { UsageError } from '../text/errors.js';
import { plural } from '../text/text.js';
import { formatSize } from '../text/units.js';
import type { Invocation } from './command-spec.js';
import { openContext, positiveNumber, print, printJson } from './context.js';

type DryRun = { dryRun?: boolean };

function finish({ damaged }: Changed): number {
  if (damaged.length > 0) throw damagedError(damaged.map(shortPath));
  return 0;
}

export async function repoupdate(invocation: Invocation): Promise<number> {
  const { task, workspace } = await openContext(invocation);
  const repository = resolve(invocation.args[0] ?? workspace.repository);
  const changed = await changeRepository(task, workspace.settings, repository);
  print(`${shortPath(repository)}: ${plural(changed.packages.length, 'package')}`);
  if (changed.hasOwnPage) task.emit({ type: 'notice', text: 'index.html is your own, so it is left as it is' });
  return finish(changed);
}

export async function list(invocation: Invocation<{ json?: boolean }>): Promise<number> {
  const { workspace } = await openContext(invocation);
  const all = sortPackages(publishedPackages(workspace.repository));
  const packages = (invocation.args.length > 0 ? matchPackages(all, invocation.args) : all).map((item) => ({
    name: field(item, 'Package'),
    version: field(item, 'Version'),
    architecture: field(item, 'Architecture'),
    size: Number(field(item, 'Size')),
    file: item.file,
    sha256: field(item, 'SHA256'),
    description: field(item, 'Description'),
  }));
  const rows = packages.map(({ name, version, architecture, size, description }) => [
    name,
    version,
    architecture,
    formatSize(size),
    description,
  ]);
  if (invocation.flags.json) printJson({ packages });
  else
    print(
      rows.length > 0
        ? formatTable([['PACKAGE', 'VERSION', 'ARCH', 'SIZE', 'DESCRIPTION'], ...rows])
        : 'The repository is empty.',
    );
  return 0;
}

export async function add(invocation: Invocation<DryRun>): Promise<number> {
  const { task, workspace } = await openContext(invocation);
  if (invocation.flags.dryRun) {
    const paths = packageFiles(invocation.args).map((path) => [path, resolve(path)] as const);
    await ensureTools(task, workspace.settings, ['apt-utils']);
    const stanzas = await describeDebs(
      task,
      paths.map(([, whole]) => whole),
      false,
    );
    const offered = paths.map(([file], index) => ({ file, stanza: stanzas[index] ?? '' }));
    const { twins } = findClashes(publishedPackages(workspace.repository), offered);
    for (const item of offered) {
      const twin = twins.get(item);
      const differs = twin && field(twin, 'SHA256') !== field(item, 'SHA256');
      print(`Would add ${item.file}${differs ? `, replacing other bytes in ${twin.file}` : ''}`);
    }
    return 0;
  }
  const changed = await addPackages(task, workspace.settings, workspace.repository, invocation.args);
  for (const item of changed.added) {
    const copy = changed.replaced.get(item);
    if (copy) print(`Replaced ${item.file}, which had other bytes; those are kept as ${shortPath(copy)}`);
    else print(changed.unchanged.includes(item) ? `${item.file} is already there` : `Added ${item.file}`);
  }
  if (changed.replaced.size > 0)
    print("apt does not upgrade to the same version: clients need 'apt update' and 'apt reinstall'.");
  return finish(changed);
}

export function remove(invocation: Invocation<DryRun>): Promise<number> {
  return removeChosen(invocation, (packages) => matchPackages(packages, invocation.args));
}

export function prune(invocation: Invocation<DryRun & { keep?: string }>): Promise<number> {
  if (!invocation.flags.keep)
    throw new UsageError('prune needs --keep', {
      hint: "'buildswirl repo prune --keep 2' keeps two versions of each package.",
    });
  const keep = positiveNumber('--keep', invocation.flags.keep);
  return removeChosen(invocation, (packages) => olderVersions(packages, keep));
}

async function removeChosen(
  invocation: Invocation<DryRun>,
  choose: (packages: readonly Package[]) => Package[],
): Promise<number> {
  const { task, workspace } = await openContext(invocation);
  const { repository, settings } = workspace;
  const tell = (verb: string, packages: readonly Package[]): void =>
    print(packages.map(({ file }) => `${verb} ${file}`).join('\n') || 'Nothing to remove.');
  if (invocation.flags.dryRun) {
    tell('Would remove', choose((await scanRepository(task, repository)).packages));
    return 0;
  }
  const changed = await changeRepository(task, settings, repository, {
    remove: choose,
    afterCommit: () => dropOrphanRecords(repository),
  });
  tell('Removed', changed.removed);
  return finish(changed);
}

export async function sign(invocation: Invocation<{ key?: string }>): Promise<number> {
  const { task, workspace } = await openContext(invocation);
  const { repository, settings, tree } = workspace;
  const id = invocation.flags.key;
  await ensureTools(task, settings, ['gpg', 'gpg-agent']);
  let fingerprint = '';
  const chooseKey = async (): Promise<SigningKey> => {
    const published = id ? undefined : await repositoryKey(task, settings, repository);
    const key = await (id
      ? findKey(task, id)
      : published
        ? renewedKey(task, published, resolve(repository, PUBLIC_KEY))
        : createKey(task, tree));
    fingerprint = key.fingerprint;
    return key;
  };
  const changed = await changeRepository(task, settings, repository, { chooseKey });
  print(`Signed with key ${fingerprint}; its public part is ${shortPath(resolve(repository, PUBLIC_KEY))}.`);
  if (isFile(privateKeyPath(fingerprint))) print(`Back up ${privateKeyPath(fingerprint)}: publishing needs it.`);
  if (userId === 0 && statSync(tree).uid !== 0) {
    const text = `the key is root's, so the owner of ${tree} cannot publish with it. To change that, remove ${PUBLIC_KEY} and run 'buildswirl repo sign' without sudo.`;
    task.emit({ type: 'warning', text });
  }
  print("Run 'buildswirl deploy user' on each client to have apt check the signature.");
  return finish(changed);
}
