import { join } from 'node:path';
import { openSandbox } from '../chroot/build-root.js';
import { storeOf, type Store } from '../chroot/sandbox/isolation.js';
import { nearestState } from '../chroot/store/base-states.js';
import { acquireBase, familyOf } from '../chroot/store/base.js';
import { fieldOf } from '../debian/paragraphs.js';
import { relationNames } from '../debian/relations.js';
import { compareVersions } from '../debian/version.js';
import { listDirectory } from '../files/files.js';
import { attempt } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import type { Workspace } from '../settings/workspace.js';

/** The newest version of each package in some indexes. */
export class Catalogue {
  readonly #stanzas = new Map<string, string>();
  readonly #provided = new Set<string>();

  /** `below` has the packages that these are added to. */
  constructor(
    stanzas: Iterable<string>,
    readonly below?: Catalogue,
  ) {
    for (const stanza of stanzas) {
      const name = fieldOf(stanza, 'Package') ?? '';
      const known = this.field(name, 'Version');
      if (!known || compareVersions(fieldOf(stanza, 'Version') ?? '', known) > 0) this.#stanzas.set(name, stanza);
      for (const other of relationNames(fieldOf(stanza, 'Provides') ?? [])) this.#provided.add(other);
    }
  }

  field(name: string, field: string): string | undefined {
    const stanza = this.#stanzas.get(name);
    return stanza === undefined ? this.below?.field(name, field) : fieldOf(stanza, field);
  }

  /** As a package of its own, or in another's Provides. */
  has(name: string): boolean {
    return this.#stanzas.has(name) || this.#provided.has(name) || this.below?.has(name) === true;
  }
}

/** `cached` needs neither network nor privilege. `current` first updates the build root, if that is due. */
export type Freshness = 'cached' | 'current';

export function freshnessFor({ settings }: Workspace, onlyLooks: boolean | undefined): Freshness {
  return onlyLooks && !settings.refresh ? 'cached' : 'current';
}

const FIELDS = '^(Package|Version|Depends|Provides): ';
const known = new Map<Freshness, Promise<Catalogue | undefined>>();

/** What a build would find in the release. It goes by the build root's own lists, so that a rebuild sees the same. */
export function releaseCatalogue(
  task: Task,
  workspace: Workspace,
  freshness: Freshness,
): Promise<Catalogue | undefined> {
  const reading = known.get(freshness) ?? findCatalogue(task, workspace, freshness);
  known.set(freshness, reading);
  return reading;
}

async function findCatalogue(task: Task, workspace: Workspace, freshness: Freshness): Promise<Catalogue | undefined> {
  if (freshness === 'current') {
    const sandbox = await openSandbox(task, workspace);
    const base = await acquireBase(task, sandbox, 'build');
    return fromRoot(task, sandbox.isolation, base.state.lists).finally(base.release);
  }
  const [latest] = (['userns', 'root'] as const)
    .map((privilege) => storeOf(workspace, privilege))
    .flatMap((store) => {
      const state = nearestState(store, familyOf(workspace, 'build'));
      return state ? { store, ...state } : [];
    })
    .sort((a, b) => b.checkedAt - a.checkedAt);
  if (latest) return fromRoot(task, latest.store, latest.lists);
  // As just after an upgrade to the next release, which is when most rebuilds fall due.
  const isLikeHost = !workspace.targetSuffix && !workspace.settings.mirror && !workspace.settings.extraSources;
  return isLikeHost ? read(task, ['sh', '-c', 'apt-cache dumpavail | grep -E "$1"', 'sh', FIELDS]) : undefined;
}

function fromRoot(task: Task, store: Store, id: string): Promise<Catalogue | undefined> {
  const lists = join(store.directory, 'lists', id, 'rootfs/var/lib/apt/lists');
  const files = listDirectory(lists).filter((name) => name.endsWith('_Packages') && !name.includes('-backports_'));
  return read(task, ['grep', '-hE', FIELDS, '/dev/null', ...files.map((name) => join(lists, name))]);
}

async function read(task: Task, command: readonly string[]): Promise<Catalogue | undefined> {
  const { stdout } = await attempt(task, command, { stdout: 'capture' });
  const catalogue = new Catalogue(stdout.split(/\n(?=Package: )/));
  // Without the release's own lists, everything would seem to be gone.
  return catalogue.has('dpkg') && catalogue.has('debhelper') ? catalogue : undefined;
}
