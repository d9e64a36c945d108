import { withHostInstaller, type Action, type HostInstaller } from '../apt/host-changes.js';
import { automaticPackages } from '../apt/installed.js';
import { compareVersions } from '../debian/version.js';
import { alreadyBuilt } from '../pipeline/built.js';
import { CHANGED_ADVICE } from '../report/outcome-text.js';
import type { Package } from '../repository/packages.js';
import { rememberCredentials, rememberTokens } from '../text/credentials.js';
import { SwirlError, UsageError } from '../text/errors.js';
import { brokenLink } from '../upkeep/links.js';
import { swirlsNamed } from '../upkeep/requests.js';
import { forApt, isInstalled, nameOf, packagesFor, versionOf } from '../upkeep/selection.js';
import { Stock } from '../upkeep/stock.js';
import type { Invocation } from './command-spec.js';
import { openContext, print, type Context } from './context.js';
import {
  consent,
  describeActions,
  installWithApt,
  preparations,
  printPlan,
  requireHostTarget,
} from './host-changes.js';
import { carryOut, describeErrand, errandFor, type Errand, type Made } from './install-errands.js';

const isReady = ({ node, exact, update, builds, isUnproven }: Errand): boolean =>
  builds.length === 0 && !update && !isUnproven && (node ?? exact) !== undefined;
const installing = (packages: readonly Package[]): string[] => [
  'install',
  '--allow-downgrades',
  ...new Set(packages.map(forApt)),
];

export async function install(invocation: Invocation<{ prebuilt?: boolean }>): Promise<number> {
  const words = [...new Set(invocation.args)];
  if (words.length === 0)
    throw new UsageError('say what to install', {
      hint: "Give a name, a swirl's directory or a URL. 'buildswirl list' shows the names.",
    });
  rememberTokens(process.env);
  for (const word of words) rememberCredentials(word);
  const context = await openContext(invocation);
  const { task, workspace } = context;
  requireHostTarget(
    context,
    "Build them with 'buildswirl DIR', and serve that repository to the machines that they are for.",
  );

  const stock = await Stock.take(task, workspace, swirlsNamed(workspace.tree, words));
  const errands: Errand[] = [];
  for (const word of words) errands.push(await errandFor(task, stock, word));
  const automatic = await automaticPackages(task);
  const pending = errands.filter((errand) => !isSettled(context, stock, errand, automatic));
  if (pending.length === 0) return 0;

  return withHostInstaller(task, workspace.repository, async (apt) => {
    const ready = pending.filter(isReady).flatMap((errand) => packagesFor(stock, errand));
    const foreseen = ready.length > 0 ? await apt.simulate(installing(ready)) : [];
    if (pending.every(isReady)) await requireWholeLinks(context, stock, foreseen);
    await showPlan(
      context,
      pending,
      foreseen,
      ready.map(nameOf).filter((name) => automatic.has(name)),
    );
    const allowed = await consent(context);

    const made: Made[] = [];
    for (const errand of pending) made.push(await carryOut(allowed, stock, errand, invocation.flags.prebuilt === true));
    const done = made.flatMap((item) => item ?? []);
    if (done.length > 0) await installMade(context, apt, done, foreseen);
    return done.length < made.length ? 1 : 0;
  });
}

/** Says so if there is nothing to do for it. */
function isSettled({ task, workspace }: Context, stock: Stock, errand: Errand, automatic: Set<string>): boolean {
  const { node, name = node?.name, exact } = errand;
  if (node?.recipe && alreadyBuilt(workspace, node.recipe)?.changed)
    task.emit({ type: 'warning', text: `${node.swirl.label} is built, ${CHANGED_ADVICE}` });
  const packages = isReady(errand) ? packagesFor(stock, errand) : [];
  const isThere = (item: Package): boolean => isInstalled(stock, item) && !automatic.has(nameOf(item));
  if (packages.length > 0 && packages.every(isThere) && !stock.host.wasInterrupted) {
    for (const item of packages) print(`${nameOf(item)} ${versionOf(item)} is installed already.`);
    return true;
  }
  const held = stock.host.installed.get(exact ? nameOf(exact) : (name ?? ''));
  if (held?.isHeld)
    throw new SwirlError(`${held.name} is on hold`, { hint: `To let it change: apt-mark unhold ${held.name}` });
  if (!node && !exact && !errand.url)
    throw new SwirlError(`${name} is installed, but its swirl and its package are gone`, {
      hint: "'buildswirl install URL' makes a new swirl.",
    });
  return false;
}

async function showPlan(
  context: Context,
  errands: readonly Errand[],
  foreseen: readonly Action[],
  automatic: readonly string[],
): Promise<void> {
  const unready = errands.filter((errand) => !isReady(errand));
  const { before, after } = await preparations(context, unready.length > 0);
  const builds = unready.flatMap(describeErrand);
  const marks = automatic.map((name) => `keep ${name} also when nothing else needs it`);
  const names = unready.map(({ node, name }) => name ?? node?.name ?? 'the new package');
  const later = names.length > 0 ? [`install ${names.join(', ')} with apt, and any dependencies`] : [];
  printPlan([...before, ...new Set(builds), ...after, ...describeActions(foreseen), ...marks, ...later]);
}

async function requireWholeLinks({ task }: Context, stock: Stock, actions: readonly Action[]): Promise<void> {
  const broken = await brokenLink(task, stock, actions);
  if (broken)
    throw new SwirlError(`${broken.user} would not start, as ${broken.cause}`, {
      hint: "'buildswirl upgrade' rebuilds what needs it, and installs all together. To go back, give earlier versions of both.",
    });
}

async function installMade(
  context: Context,
  apt: HostInstaller,
  made: readonly NonNullable<Made>[],
  foreseen: readonly Action[],
): Promise<void> {
  const { task, workspace } = context;
  const stock = await Stock.take(
    task,
    workspace,
    made.flatMap(({ swirl }) => swirl ?? []),
  );
  const packages = made.flatMap(({ swirl, name, exact }) =>
    packagesFor(stock, {
      name,
      node: swirl && stock.nodeOf(swirl),
      exact: exact && (stock.published.find(({ file }) => file === exact.file) ?? exact),
    }),
  );
  const actions = await apt.simulate(installing(packages));
  const isLoss = ({ from, to }: Action): boolean => from !== undefined && (!to || compareVersions(to, from) < 0);
  const surprises = actions.filter((action) => isLoss(action) && !foreseen.some(({ name }) => name === action.name));
  if (surprises.length > 0 && !workspace.settings.yes)
    throw new SwirlError('apt would do more than the plan said, so nothing was installed', {
      details: describeActions(surprises),
      hint: 'Run the command again to see the whole plan. What is built is kept.',
    });
  await requireWholeLinks(context, stock, actions);
  await installWithApt(context, apt, installing(packages));
  for (const item of packages.filter((candidate) => stock.versionsOf(nameOf(candidate))[0] !== candidate))
    task.emit({
      type: 'notice',
      text: `an upgrade will move ${nameOf(item)} on again, unless you run 'apt-mark hold ${nameOf(item)}'`,
    });
}
