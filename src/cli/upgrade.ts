import { isBlamed, withHostInstaller } from '../apt/host-changes.js';
import type { Node } from '../bulk/graph.js';
import { openSandbox } from '../chroot/build-root.js';
import { isFailure } from '../pipeline/events.js';
import { withLock } from '../processes/lock.js';
import { freshnessFor } from '../rebuilds/catalogue.js';
import { bulkView } from '../report/bulk-view.js';
import { formatError, formatTable } from '../report/style.js';
import { unlockKey } from '../repository/signing.js';
import { explain, SwirlError } from '../text/errors.js';
import { quoteWord } from '../text/shell-words.js';
import { requestByName, swirlsNamed } from '../upkeep/requests.js';
import { Stock } from '../upkeep/stock.js';
import { buildUpgrades } from '../upkeep/upgrade-builds.js';
import { chooseInstalls } from '../upkeep/upgrade-installs.js';
import { buildsSomething, planUpgrade, type Step, type UpgradePlan } from '../upkeep/upgrade-plan.js';
import type { Invocation } from './command-spec.js';
import { openContext, positiveNumber, print, printJson, type Context } from './context.js';
import { consent, installWithApt, preparations, printPlan, requireHostTarget } from './host-changes.js';

interface Options {
  jobs?: string;
  dryRun?: boolean;
  json?: boolean;
  /** False with --no-install. */
  install: boolean;
}

export async function upgrade(invocation: Invocation<Options>): Promise<number> {
  const { flags } = invocation;
  const jobs = positiveNumber('--jobs', flags.jobs ?? '1');
  const context = await openContext(invocation);
  if (flags.install) requireHostTarget(context, 'Add --no-install to upgrade that repository alone.');
  if (flags.dryRun || flags.json) {
    const { stock, plan } = await prepare(context, invocation);
    if (flags.json) printJson({ swirls: plan.steps.map((step) => asJson(stock, step)) });
    else print(plan.steps.length > 0 ? table(stock, plan.steps) : nothingInUse(flags));
    return reportErrors(plan) ? 1 : 0;
  }
  // A timer's run and one by hand would bump the same swirls.
  return withLock(context.task, context.workspace.tree, 'another upgrade of this tree', () =>
    carryOut(context, invocation, jobs),
  );
}

async function prepare(
  { task, workspace }: Context,
  { args, flags }: Invocation<Options>,
): Promise<{ stock: Stock; plan: UpgradePlan }> {
  const stock = await Stock.take(task, workspace, swirlsNamed(workspace.tree, args));
  const isPublished = (node: Node): boolean =>
    stock.namesMadeBy(node).some((name) => stock.versionsOf(name).length > 0);
  const inUse = stock.nodes.filter(
    (node) => stock.installedFrom(node).length > 0 || (!flags.install && isPublished(node)),
  );
  const named = args.map((word) => {
    const { node } = requestByName(stock, word);
    if (!node)
      throw new SwirlError(`${word} has no swirl in ${workspace.tree}`, {
        hint: "'buildswirl install URL' makes one.",
      });
    if (!flags.install || inUse.includes(node)) return node;
    throw new SwirlError(`${word} is not installed from this tree`, {
      hint: `'buildswirl install ${quoteWord(word)}' installs it, and --no-install upgrades it in the repository alone.`,
    });
  });
  for (const { name } of args.length > 0 ? [] : stock.orphans)
    task.emit({ type: 'warning', text: `no swirl makes ${name}, so it is left to 'apt upgrade'` });
  const chosen = args.length > 0 ? [...new Set(named)] : inUse;
  const freshness = freshnessFor(workspace, flags.dryRun || flags.json);
  return { stock, plan: await planUpgrade(task, stock, { chosen, inUse, installs: flags.install, freshness }) };
}

async function carryOut(context: Context, invocation: Invocation<Options>, jobs: number): Promise<number> {
  const { flags } = invocation;
  const { stock, plan } = await prepare(context, invocation);
  const work = plan.steps.filter((step) => buildsSomething(step) || step.action === 'install');
  const shownSteps = plan.steps.filter((step) => work.includes(step) || step.action === 'hold');
  if (shownSteps.length > 0) print(table(stock, shownSteps));
  let hasFailed = reportErrors(plan);
  if (work.length === 0) {
    print(plan.steps.length > 0 ? 'Nothing to upgrade.' : nothingInUse(flags));
    return hasFailed ? 1 : 0;
  }

  let allowed = context;
  if (flags.install) {
    const { before, after } = await preparations(context, work.some(buildsSomething));
    printPlan([...before, ...after]);
    allowed = await consent(context);
  }
  if (work.some(buildsSomething) && !(await build(allowed, plan, jobs, flags.verbose === true))) hasFailed = true;
  if (
    flags.install &&
    !(await installNew(
      allowed,
      work.map(({ node }) => node),
    ))
  )
    hasFailed = true;
  return hasFailed ? 1 : 0;
}

async function build(context: Context, plan: UpgradePlan, jobs: number, verbose: boolean): Promise<boolean> {
  const { task, workspace, signal } = context;
  // Any question is asked now, as the builds themselves run unattended.
  await unlockKey(task, workspace.settings, workspace.repository);
  await openSandbox(task, workspace);
  const view = bulkView({ verbose });
  view.begin(plan.steps.filter(buildsSomething).length);
  const outcomes = await buildUpgrades({ ...context, sink: view.sink }, plan, jobs).finally(view.end);
  signal.throwIfAborted();
  return !outcomes.some(isFailure);
}

async function installNew(context: Context, before: readonly Node[]): Promise<boolean> {
  const { task, workspace } = context;
  const swirls = before.map(({ swirl }) => swirl);
  const stock = await Stock.take(task, workspace, swirls);
  const nodes = swirls.flatMap((swirl) => stock.nodeOf(swirl) ?? []);
  const refuse = ({ name }: Node, error: SwirlError): unknown =>
    process.stderr.write(formatError(error, `${name} is built, but not installed: `));
  return withHostInstaller(task, workspace.repository, async (apt) => {
    const { words, accepted, heldBack } = await chooseInstalls(task, stock, apt, nodes);
    for (const [node, error] of heldBack) refuse(node, error);
    try {
      if (words.length > 0) await installWithApt(context, apt, words);
      return heldBack.size === 0;
    } catch (error) {
      context.signal.throwIfAborted();
      // dpkg can refuse what apt foresaw no trouble with, and that must not stop the others.
      const failure = explain(error);
      const refused = accepted.filter((node) => stock.namesMadeBy(node).some((name) => isBlamed(failure, name)));
      if (refused.length === 0) throw failure;
      for (const node of refused) refuse(node, failure);
      await installNew(
        context,
        accepted.filter((node) => !refused.includes(node)),
      );
      return false;
    }
  });
}

function reportErrors({ steps }: UpgradePlan): boolean {
  for (const { node, error, action } of steps)
    if (error) process.stderr.write(formatError(error, action === 'fail' ? '' : `${node.swirl.label}: `));
  return steps.some(({ error }) => error);
}

const nothingInUse = ({ install }: Options): string =>
  install
    ? "Nothing from this tree is installed. 'buildswirl install' takes a name or a URL."
    : 'Nothing is in the repository yet.';

function table(stock: Stock, steps: readonly Step[]): string {
  const rows = steps.map(({ node, action, reason }) => [
    node.name,
    stock.installedFrom(node)[0]?.version ?? '',
    action,
    reason,
  ]);
  return formatTable([['NAME', 'INSTALLED', 'ACTION', 'REASON'], ...rows]);
}

function asJson(stock: Stock, { node, action, reason, update, error }: Step): object {
  return {
    swirl: node.swirl.label,
    name: node.name,
    version: node.recipe?.version ?? null,
    installed: stock.installedFrom(node)[0]?.version ?? null,
    newest: update?.version ?? null,
    action,
    reason,
    error: error?.message ?? null,
  };
}
