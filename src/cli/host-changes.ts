import { deployedBefore, deployedEntry, fileUri, installSource } from '../apt/deployment.js';
import { requireWayToRoot, type Action, type HostInstaller } from '../apt/host-changes.js';
import { hostPackages } from '../apt/installed.js';
import { compareVersions } from '../debian/version.js';
import { confirm } from '../processes/confirm.js';
import { BUILD_TOOLS, missingTools } from '../processes/host-tools.js';
import { shortPath } from '../report/style.js';
import { repositoryKey } from '../repository/signing.js';
import { SwirlError, UsageError } from '../text/errors.js';
import { printable } from '../text/text.js';
import { print, shown, type Context } from './context.js';

// What the commands that install and remove packages have in common.

export function requireHostTarget({ workspace: { target, targetSuffix } }: Context, otherwise: string): void {
  if (targetSuffix)
    throw new UsageError(`packages for ${target.suite}/${target.arch} are not for this machine`, { hint: otherwise });
}

/** The lines of a plan for what has to be set up first. */
export async function preparations(
  { task, workspace }: Context,
  builds: boolean,
): Promise<{ before: string[]; after: string[] }> {
  const tools = builds ? missingTools(BUILD_TOOLS) : [];
  const isKnown = await deployedEntry(task, workspace.repository);
  const other = !isKnown && (await deployedBefore(task, workspace.repository));
  return {
    before: tools.length > 0 ? [`install the tools that building needs: ${tools.join(', ')}`] : [],
    after: isKnown
      ? []
      : [`add ${shortPath(workspace.repository)} to apt's sources${other ? `, in place of ${other}` : ''}`],
  };
}

export function describeActions(actions: readonly Action[]): string[] {
  return actions.map(({ name, from, to }) => {
    if (!to) return `remove ${name} ${from ?? ''}`.trimEnd();
    if (!from || from === to) return `install ${name} ${to}`;
    return `${compareVersions(to, from) < 0 ? 'downgrade' : 'upgrade'} ${name} from ${from} to ${to}`;
  });
}

export function printPlan(lines: readonly string[]): void {
  if (lines.length > 0) print(`This will:\n${lines.map((line) => `  ${printable(line)}\n`).join('')}`);
}

/** The one question. The context that it gives asks no more. */
export async function consent(context: Context): Promise<Context> {
  const { task, workspace } = context;
  await requireWayToRoot(task);
  if (!workspace.settings.yes && !(await confirm(task, 'Go on?')))
    throw new SwirlError('nothing was changed', {
      hint: task.interactive ? undefined : 'There is no terminal to ask on. Pass --yes to go on without the question.',
    });
  return { ...context, workspace: { ...workspace, settings: { ...workspace.settings, yes: true } } };
}

/** Lets apt know the repository as it is now, and has it install. */
export function installWithApt(context: Context, apt: HostInstaller, words: readonly string[]): Promise<void> {
  const { task, workspace } = context;
  const { repository, settings } = workspace;
  return changeHost(context, async () => {
    if (!(await deployedEntry(task, repository)))
      await installSource(task, fileUri(repository), (await repositoryKey(task, settings, repository))?.publicKey, '');
    const entry = await deployedEntry(task, repository);
    if (entry) await apt.refresh(entry);
    await apt.apply(words);
  });
}

/** Says what came of it, also after a failure, as apt may have done a part. */
export async function changeHost(context: Context, work: () => Promise<void>): Promise<void> {
  const { installed: before } = await hostPackages(context.task);
  await shown(context, 'apt', work).finally(async () => {
    if (context.signal.aborted) return;
    const { installed: after } = await hostPackages(context.task);
    const now = [...after.values()].filter(
      ({ name, version, isWhole }) => isWhole && (before.get(name)?.version !== version || !before.get(name)?.isWhole),
    );
    const ours = now.filter(({ version }) => version.includes('+swirl'));
    const named = ours.length > 0 ? ours : now;
    const others = now.length > named.length ? `, and ${now.length - named.length} more from apt's sources` : '';
    if (now.length > 0)
      print(`Installed ${named.map(({ name, version }) => `${name} ${version}`).join(', ')}${others}.`);
    const gone = [...before.keys()].filter((name) => !after.has(name));
    if (gone.length > 0) print(`Removed ${gone.join(', ')}.`);
  });
}
