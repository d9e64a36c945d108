import { hostApt } from '../apt/host-config.js';
import type { Requirements } from '../debian/relations.js';
import { keyOf } from '../files/hash.js';
import { BUILD_TOOLS, ensureTools } from '../processes/host-tools.js';
import type { Task } from '../processes/task.js';
import type { Workspace } from '../settings/workspace.js';
import { requireRunnable } from './sandbox/architectures.js';
import { chooseIsolation } from './sandbox/isolation.js';
import type { Sandbox } from './sandbox/sandbox.js';
import { acquireBase, type Base } from './store/base.js';
import { evict } from './store/eviction.js';
import { acquireLayer, StaleLists } from './store/layers.js';
import type { Flavour } from './store/renewal.js';
import type { Entry } from './store/store.js';

/** A root that satisfies one recipe, held until released. */
export interface BuildRoot {
  readonly sandbox: Sandbox;
  readonly stack: readonly Entry[];
  /** Names what is installed in it. */
  readonly key: string;
  readonly sources: readonly string[];
  readonly localIndex: string;
  readonly summary: string;
  release(): void;
}

export async function openSandbox(task: Task, workspace: Workspace): Promise<Sandbox> {
  await requireRunnable(task, workspace);
  await ensureTools(task, workspace.settings, BUILD_TOOLS);
  // The host's apt is asked next in any case, and tells of its own failure then.
  const [isolation] = await Promise.all([chooseIsolation(task, workspace), hostApt(task).catch(() => {})]);
  return { workspace, isolation };
}

export async function prepareBuildRoot(
  task: Task,
  workspace: Workspace,
  requirements: Requirements,
): Promise<BuildRoot> {
  const sandbox = await openSandbox(task, workspace);
  return withCurrentLists(task, sandbox, 'build', (base) => addLayer(task, sandbox, base, requirements));
}

/** Hands `use` a base to release, and a refreshed one if the mirror has moved on. Tidies the store afterwards. */
export async function withCurrentLists<T>(
  task: Task,
  sandbox: Sandbox,
  flavour: Flavour,
  use: (base: Base) => Promise<T>,
): Promise<T> {
  const result = await use(await acquireBase(task, sandbox, flavour)).catch(async (error: unknown) => {
    if (!(error instanceof StaleLists)) throw error;
    task.emit({ type: 'notice', text: 'the mirror no longer has a package that the lists name' });
    return use(await acquireBase(task, sandbox, flavour, Date.now()));
  });
  await evict(task, sandbox.isolation, sandbox.workspace.settings.layerCacheSize);
  return result;
}

async function addLayer(task: Task, sandbox: Sandbox, base: Base, requirements: Requirements): Promise<BuildRoot> {
  try {
    const { entries, localIndex, summary } = await acquireLayer(task, sandbox, base, requirements);
    // Without overlayfs, a layer is a whole root.
    const below = entries[0] && !sandbox.isolation.overlayOptions ? [] : [base.base];
    const release = (): void => [base, ...entries].forEach((held) => held.release());
    return {
      sandbox,
      stack: [base.lists, ...entries, ...below],
      key: keyOf(base.base.id, entries[0]?.id),
      sources: base.sources,
      localIndex,
      summary,
      release,
    };
  } catch (error) {
    base.release();
    throw error;
  }
}
