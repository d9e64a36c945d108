import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { missingBackports } from '../../apt/mirrors.js';
import { relationNames, type Requirements } from '../../debian/relations.js';
import { makeDirectory, readRecord, removeTree, writeRecord } from '../../files/files.js';
import { keyOf } from '../../files/hash.js';
import { releaseName } from '../../host/distribution.js';
import { withLock } from '../../processes/lock.js';
import { toolFailure, type RunResult } from '../../processes/process.js';
import type { Task } from '../../processes/task.js';
import { field, formatIndex, publishedPackages, type Package } from '../../repository/packages.js';
import { SwirlError } from '../../text/errors.js';
import { lines, plural } from '../../text/text.js';
import { runJob, type Sandbox, type SandboxJob } from '../sandbox/sandbox.js';
import type { Base } from './base.js';
import { holdLargestSubset, holdLayers, writeLineage } from './lineage.js';
import { parseDownloads } from './renewal.js';
import { adoptSlot, type Entry } from './store.js';

/** apt's answer to "what does this recipe need?", remembered because asking takes seconds. */
const planSchema = z.object({
  /** `name=version` for each package to install, and `name-` for each to remove. */
  changes: z.array(z.string()),
  /** The hash of each file, as a source may replace a package and keep its version. */
  files: z.record(z.string(), z.string()),
  /** Identifies the local packages that could have changed the answer. */
  localPackages: z.string(),
});

type Plan = z.output<typeof planSchema>;

/** apt found the packages that were asked for, but could not fetch or install them. */
export class InstallFailure extends SwirlError {}
/** The lists name a file that the mirror, or the local repository, no longer has. */
export class StaleLists extends InstallFailure {}

export interface Layer {
  /** The layer and those that it was grown from, top first. None when the base satisfies the recipe by itself. */
  entries: Entry[];
  /** The local repository's index, as the layer was chosen by it. */
  localIndex: string;
  summary: string;
}

/** Layers are named for their content, so recipes that come to the same packages share one. */
export async function acquireLayer(
  task: Task,
  sandbox: Sandbox,
  base: Base,
  requirements: Requirements,
): Promise<Layer> {
  const { isolation, workspace } = sandbox;
  makeDirectory(workspace.repository);
  const local = publishedPackages(workspace.repository);
  const localIndex = formatIndex(local);
  const { required, forbidden, backports = [] } = requirements;
  const added = backports.length > 0 ? missingBackports(base.sources) : [];
  const job = {
    stack: [base.lists, base.base],
    sources: [...base.sources, ...added],
    variables: { REQUIRED: required, FORBIDDEN: forbidden && `Conflicts: ${forbidden}` },
    files: {
      Packages: localIndex,
      ...(backports.length > 0 && { preferences: backportPins(workspace.target.suite, backports, added.length > 0) }),
    },
  };

  const { changes, files } = await plan(task, sandbox, base, requirements, local, { ...job, name: 'resolve' });
  if (changes.length === 0) return { entries: [], localIndex, summary: 'base only' };

  const id = `${base.base.id}-${keyOf(changes, Object.values(files).sort(), !isolation.overlayOptions)}`;
  const size = plural(changes.length, 'package');
  const cached = await holdLayers(task, isolation, id);
  if (cached) return { entries: cached, localIndex, summary: `${size}, cached` };

  const turn = join(isolation.directory, 'making', id);
  return withLock(task, turn, 'another run to install the same build dependencies', async () => {
    const entries =
      (await holdLayers(task, isolation, id)) ?? (await makeLayer(task, sandbox, base, id, { changes, files }, job));
    removeTree(turn);
    return {
      entries,
      localIndex,
      summary: `${size}, ${entries.length > 1 ? 'grown from a cached layer' : 'installed'}`,
    };
  });
}

async function makeLayer(
  task: Task,
  sandbox: Sandbox,
  base: Base,
  id: string,
  { changes, files }: Pick<Plan, 'changes' | 'files'>,
  job: Omit<SandboxJob, 'name'>,
): Promise<Entry[]> {
  const { isolation, workspace } = sandbox;
  const isWhole = !isolation.overlayOptions;
  // Layers of the two sorts do not mix.
  const contents = [isWhole ? 'whole' : 'difference', ...changes, ...Object.values(files)];

  async function installOn(below: readonly Entry[]): Promise<Entry | undefined> {
    const stack = [base.lists, ...below, ...(isWhole && below.length > 0 ? [] : [base.base])];
    const variables = { ...job.variables, GROWN_FROM: below.map((layer) => `layers/${layer.id}/rootfs`).join(' ') };
    const exact = changes.map((change) =>
      change.includes('=') ? `${change.replace('=', ' (= ')})` : `Conflicts: ${change.slice(0, -1)}`,
    );
    const order = {
      ...job,
      name: 'install',
      stack,
      variables,
      files: { ...job.files, changes: `${exact.join('\n')}\n` },
    };
    return runJob(task, sandbox, order, (result, slot) => {
      if (result.status !== 0 && below.length > 0) return undefined;
      if (result.status !== 0) throw installFailure(result, workspace.settings.offline);
      writeLineage(slot.path, { contents, ancestors: isWhole ? [] : below.map((layer) => layer.id) });
      return adoptSlot(task, isolation, slot, 'layers', id);
    });
  }

  const below = await holdLargestSubset(task, isolation, base.base.id, contents);
  let made: Entry | undefined;
  try {
    made = (below.length > 0 && (await installOn(below))) || (await installOn([]));
    // Another run may have put its own there first, on other layers.
    const held = await holdLayers(task, isolation, id);
    if (held) return held;
    throw new SwirlError('a layer that this one stands on was removed meanwhile', { hint: 'Run the command again.' });
  } finally {
    for (const entry of [...below, made]) entry?.release();
  }
}

async function plan(
  task: Task,
  sandbox: Sandbox,
  { state }: Base,
  requirements: Requirements,
  local: readonly Package[],
  job: SandboxJob,
): Promise<Plan> {
  const file = join(
    sandbox.isolation.directory,
    'plans',
    `${state.base}-${state.lists}`,
    keyOf(requirements, process.env.DEB_BUILD_PROFILES),
  );
  const relevantLocal = (changes: readonly string[]): string => {
    const names = new Set([
      ...relationNames([requirements.required, requirements.forbidden]),
      ...changes.map((change) => change.replace(/=.*/, '')),
    ]);
    const offers = (item: Package): string[] => [field(item, 'Package'), ...relationNames(field(item, 'Provides'))];
    return keyOf(local.filter((item) => offers(item).some((name) => names.has(name))).map(({ stanza }) => stanza));
  };
  const known = readRecord(file, planSchema);
  if (known && known.localPackages === relevantLocal(known.changes)) return known;

  return runJob(task, sandbox, job, (result, slot) => {
    if (result.status !== 0) throw unsatisfiable(result, sandbox);
    const actions = readFileSync(join(slot.path, 'simulation'), 'utf8').matchAll(
      /^(?:Inst (\S+) (?:\[\S+\] )?\((\S+)|Remv (\S+))/gm,
    );
    const changes = [...actions]
      .map(([, name, version, removed]) => (removed ? `${removed}-` : `${name}=${version}`))
      .sort();
    const files = parseDownloads(readFileSync(join(slot.path, 'downloads'), 'utf8'));
    const answer = { changes, files, localPackages: relevantLocal(changes) };
    writeRecord(file, answer);
    return answer;
  });
}

/** Only the tools come from backports. A library from there would leave a package that installs only with them. */
function backportPins(suite: string, sourcePackages: readonly string[], barOthers: boolean): string {
  const pin = (packages: string, priority: number): string =>
    `Package: ${packages}\nPin: release ${suite}-backports\nPin-Priority: ${priority}\n\n`;
  return pin(sourcePackages.map((name) => `src:${name}`).join(' '), 600) + (barOthers ? pin('*', -1) : '');
}

function unsatisfiable(result: RunResult, { workspace: { target } }: Sandbox): SwirlError {
  const unmet = lines(result.tail).filter((line) => /(Depends|Conflicts|Breaks): .* but /.test(line));
  const names = unmet.map((line) => /: ([^:]*(?::\S+)?[^:]*?) but /.exec(line)?.[1]);
  if (names.length === 0)
    return toolFailure('apt cannot work out the build dependencies', result, 'Check BUILD_DEPENDS.');
  return new SwirlError(
    `cannot satisfy the build dependency ${[...new Set(names)].join(', ')} in ${releaseName(target.suite)}`,
    {
      details: unmet.map((line) => line.replace(/^.*?(?=(Pre)?Depends:|Conflicts:|Breaks:)/, '')),
      hint: "Check its name and version in BUILD_DEPENDS ('apt-cache policy NAME'). If a swirl makes it, list that swirl in SWIRL_DEPENDS.",
    },
  );
}

export function installFailure(result: RunResult, offline: boolean, what = 'the build dependencies'): SwirlError {
  const hint = offline
    ? 'Run once without --offline.'
    : 'Check the network and the mirror; the log has all that apt said.';
  const failure = toolFailure(`cannot install ${what}`, result, hint);
  const isStale = !offline && /\b404 |File not found|Hash Sum mismatch|unexpected size/.test(result.tail);
  return new (isStale ? StaleLists : InstallFailure)(failure.message, failure);
}
