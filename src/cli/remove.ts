import { withHostInstaller } from '../apt/host-changes.js';
import { SwirlError, UsageError } from '../text/errors.js';
import { requestByName, swirlsNamed } from '../upkeep/requests.js';
import { Stock } from '../upkeep/stock.js';
import type { Invocation } from './command-spec.js';
import { openContext, print } from './context.js';
import { changeHost, consent, describeActions, printPlan, requireHostTarget } from './host-changes.js';

export async function remove(invocation: Invocation<{ purge?: boolean }>): Promise<number> {
  const { args, flags } = invocation;
  if (args.length === 0)
    throw new UsageError('say what to remove', { hint: "'buildswirl list' shows what is installed." });
  const context = await openContext(invocation);
  const { task, workspace } = context;
  requireHostTarget(context, "'buildswirl repo remove' takes a package out of a repository.");
  const stock = await Stock.take(task, workspace, swirlsNamed(workspace.tree, args));
  const names = [...new Set(args.flatMap((word) => installedAs(stock, word, flags.purge === true)))];
  if (names.length === 0) return 0;

  return withHostInstaller(task, workspace.repository, async (apt) => {
    const words = [flags.purge ? 'purge' : 'remove', ...names];
    printPlan(
      describeActions(await apt.simulate(words)).map((line) => (flags.purge ? `${line}, and its configuration` : line)),
    );
    await consent(context);
    await changeHost(context, () => apt.apply(words));
    return 0;
  });
}

function installedAs(stock: Stock, word: string, purges: boolean): string[] {
  const { node, name } = requestByName(stock, word);
  const { installed, leftovers } = stock.host;
  const present = installed.get(name ?? '') ?? (purges ? leftovers.get(name ?? node?.name ?? '') : undefined);
  if (present && !stock.isOurs(present))
    throw new SwirlError(`the installed ${word} is not from this tree`, { hint: `To remove it: apt remove ${word}` });
  const found = present ? [present] : node && (name ?? node.name) === node.name ? stock.installedFrom(node) : [];
  const held = found.find(({ isHeld }) => isHeld);
  if (held) throw new SwirlError(`${held.name} is on hold`, { hint: `To let it go: apt-mark unhold ${held.name}` });
  if (found.length === 0) print(`${word} is not installed.`);
  return found.map((item) => item.name);
}
