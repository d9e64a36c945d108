import type { Action, HostInstaller } from '../apt/host-changes.js';
import type { Node } from '../bulk/graph.js';
import type { Task } from '../processes/task.js';
import { explain, SwirlError } from '../text/errors.js';
import { brokenLink } from './links.js';
import { forApt, nameOf } from './selection.js';
import type { Stock } from './stock.js';
import { pendingPackages } from './upgrade-plan.js';

export interface Installs {
  /** For apt-get; none if there is nothing to do. */
  words: string[];
  accepted: Node[];
  heldBack: Map<Node, SwirlError>;
}

/** As many of these swirls' new packages as can go in without harm to anything else that is installed. */
export async function chooseInstalls(
  task: Task,
  stock: Stock,
  apt: HostInstaller,
  nodes: readonly Node[],
): Promise<Installs> {
  const heldBack = new Map<Node, SwirlError>();
  let waiting = nodes.filter((node) => pendingPackages(stock, node).length > 0);
  // Without --mark-auto, apt would take a dependency that is named here for one that the user asked for.
  const wordsFor = (some: readonly Node[]): string[] =>
    some.length > 0
      ? [
          'install',
          '--only-upgrade',
          '--mark-auto',
          ...some.flatMap((node) => pendingPackages(stock, node)).map(forApt),
        ]
      : [];
  const objection = async (some: readonly Node[]): Promise<SwirlError | undefined> => {
    try {
      const own = some.flatMap((node) => stock.installedFrom(node)).map(({ name }) => name);
      const renewed = some.flatMap((node) => stock.packagesOf(node)).map(nameOf);
      const dropped = own.filter((name) => !renewed.includes(name));
      const actions = await apt.simulate(wordsFor(some));
      const harm = actions.flatMap((action) => harmOf(stock, action, dropped) ?? [])[0];
      const broken = harm ? undefined : await brokenLink(task, stock, actions);
      const hint = "Until then, 'apt upgrade' would take it too, unless you use 'apt-mark hold'.";
      return broken
        ? new SwirlError(`${broken.cause}, and ${broken.user} has yet to be rebuilt for that`, { hint })
        : harm;
    } catch (error) {
      task.signal.throwIfAborted();
      return explain(error);
    }
  };

  // Some can only go in together, so whichever is the one in the way is looked for first.
  if (waiting.length === 0 || !(await objection(waiting)))
    return { words: wordsFor(waiting), accepted: waiting, heldBack };
  let accepted: Node[] = [];
  for (const node of waiting) {
    const others = waiting.filter((other) => other !== node);
    if (others.length > 1 && accepted.length === 0 && !(await objection(others))) accepted = others;
  }
  for (let before = -1; before < accepted.length;) {
    before = accepted.length;
    waiting = waiting.filter((node) => !accepted.includes(node));
    for (const node of waiting) {
      const error = await objection([...accepted, node]);
      if (error) heldBack.set(node, error);
      else accepted.push(node);
    }
  }
  for (const node of accepted) heldBack.delete(node);
  return { words: wordsFor(accepted), accepted, heldBack };
}

/** `dropped` are the packages that a swirl no longer makes. */
function harmOf(stock: Stock, { name, to }: Action, dropped: readonly string[]): SwirlError | undefined {
  if (stock.host.installed.get(name)?.isHeld)
    return new SwirlError(`it would change ${name}, which is on hold`, {
      hint: `To allow that: apt-mark unhold ${name}`,
    });
  return to || dropped.includes(name)
    ? undefined
    : new SwirlError(`apt would remove ${name}`, { hint: "If you want that, use 'buildswirl install'." });
}
