import { resolve } from 'node:path';
import { formatTable, shortPath } from '../report/style.js';
import { changeRepository, damagedError, type Changed } from '../repository/change.js';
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
  repositoryKey,
  type SigningKey,
} from '../repository/signing.js';
import { UsageError } from '../system/errors.js';
import { isFile } from '../system/files.js';
import { ensureTools } from '../system/host-tools.js';
import { plural } from '../system/text.js';
import { formatSize } from '../system/units.js';
import { openContext, positiveNumber, print, printJson, type Invocation } from './context.js';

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
    for (const path of packageFiles(invocation.args)) print(`Would add ${path}`);
    return 0;
  }
  const changed = await addPackages(task, workspace.settings, workspace.repository, invocation.args);
  for (const { file } of changed.added) print(`Added ${file}`);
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
    const key = id
      ? await findKey(task, id)
      : ((await repositoryKey(task, settings, repository)) ?? (await createKey(task, tree)));
    fingerprint = key.fingerprint;
    return key;
  };
  const changed = await changeRepository(task, settings, repository, { chooseKey });
  print(`Signed with key ${fingerprint}; its public part is ${shortPath(resolve(repository, PUBLIC_KEY))}.`);
  if (isFile(privateKeyPath(fingerprint))) print(`Back up ${privateKeyPath(fingerprint)}: publishing needs it.`);
  print("Run 'buildswirl deploy user' on each client to have apt check the signature.");
  return finish(changed);
}
