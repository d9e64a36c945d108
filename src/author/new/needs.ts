import { ESSENTIAL } from '../../apt/dependency-graph.js';
import { relationNames } from '../../debian/relations.js';
import type { Kind, Occasion, Wish } from '../../kinds/kind.js';
import { registryKind, wishesOf } from '../../kinds/kinds.js';
import { planKind } from '../../kinds/planning.js';
import { SwirlError } from '../../text/errors.js';
import { BUILD_BASE, inferPackages } from './inference.js';

/** What a source needs beside itself. */
export interface Needs {
  buildDepends: string[];
  runDepends: string[];
  /** Comments for the recipe, on the optional features that are left out. */
  omissions: string[];
  lock: boolean | 'runtime';
  /** The one architecture that it runs on. */
  madeFor: string | undefined;
  notes: string[];
  warnings: string[];
}

export const NO_NEEDS: Needs = {
  buildDepends: [],
  runDepends: [],
  omissions: [],
  lock: false,
  madeFor: undefined,
  notes: [],
  warnings: [],
};

/** Asks the kind, and Debian's indexes. What they cannot answer becomes a warning, so that there is a swirl to edit. */
export async function studyNeeds(kind: Kind, unlocked: Occasion): Promise<Needs> {
  const { task, workspace, source, packageName } = unlocked;
  const warnings: string[] = [];
  const omissions: string[] = [];
  const orWarning = async <T>(work: () => T | Promise<T>, prefix = ''): Promise<T | undefined> => {
    try {
      return await work();
    } catch (cause) {
      task.signal.throwIfAborted();
      if (!(cause instanceof SwirlError)) throw cause;
      const text = `${prefix}${cause.message}. ${cause.hint ?? ''}`.trim();
      if (!warnings.includes(text)) warnings.push(text);
      return undefined;
    }
  };

  const advice = await orWarning(() => kind.advise?.(unlocked));
  const registry = kind.registry ?? registryKind(kind, kind.isReadyMade ? {} : await kind.plan(unlocked))?.registry;
  const lock = advice?.lock ?? (warnings.length === 0 && registry?.hasDependencies(source) === true);
  const plan = await orWarning(() =>
    planKind(kind, { ...unlocked, isLocked: lock !== false, locksRuntime: lock === 'runtime' }, []),
  );

  const infer = async (variable: string, wishes: readonly Wish[], start: readonly string[]): Promise<string[]> => {
    const inferred = await orWarning(
      () => inferPackages(task, workspace, wishes, start, packageName),
      `could not work out ${variable}: `,
    );
    for (const {
      options: [need],
    } of inferred?.unmet ?? [])
      warnings.push(
        `could not work out a package with the ${need?.kind} ${need?.name}: add one to ${variable} if it is asked for`,
      );
    for (const [name, count] of inferred?.leftOut ?? [])
      omissions.push(`Optional, and left out of ${variable}: ${name}, which brings ${count} packages.`);
    return inferred?.packages ?? [];
  };
  // A project's tests and examples ask for the library that it makes itself.
  const isForeign = ({ options: [need] }: Wish): boolean =>
    need?.kind === 'command' ||
    need?.name.replace(/^lib|\.h\w*$/g, '').toLowerCase() !== packageName.replace(/^lib/, '');
  // The simulation knows no backports, and a chosen tool brings nothing that a source could wish for.
  const tools = (plan?.tools ?? []).filter((tool) => !tool.includes(' '));
  const interpreters = (plan?.relations?.Depends ?? []).flatMap((relation) => relationNames(relation)[0] ?? []);
  return {
    buildDepends: [
      ...new Set([
        ...(advice?.buildDepends ?? []),
        ...(await infer('BUILD_DEPENDS', wishesOf(kind, source).filter(isForeign), [...BUILD_BASE, ...tools])),
      ]),
    ].sort(),
    runDepends: [
      ...new Set([
        ...(advice?.runDepends ?? []),
        ...(await infer('RUN_DEPENDS', advice?.runWishes ?? [], [...ESSENTIAL, ...interpreters])),
      ]),
    ].sort(),
    omissions,
    lock: plan !== undefined && (lock || plan.choices.some(({ fetchesItself }) => fetchesItself)),
    madeFor: plan?.madeFor?.includes(' ') ? undefined : plan?.madeFor,
    notes: [...(advice?.notes ?? []), ...(plan?.choices.map(({ note }) => note) ?? [])],
    warnings: [...(advice?.warnings ?? []), ...warnings],
  };
}
