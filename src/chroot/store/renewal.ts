import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { missingBackports, Unreachable } from '../../apt/mirrors.js';
import { toolFailure, type RunResult } from '../../processes/process.js';
import type { Task } from '../../processes/task.js';
import { SwirlError } from '../../text/errors.js';
import { lines } from '../../text/text.js';
import { runJob, type Sandbox, type SandboxJob } from '../sandbox/sandbox.js';
import type { State } from './base-states.js';
import { adoptSlot, holdEntry, type Entry } from './store.js';

export const flavours = {
  build: { VARIANT: 'buildd', INCLUDE: 'debhelper,fakeroot,eatmydata,ccache' },
  /** For trying packages: no build tools, so that a missing run-time dependency shows. */
  minimal: { VARIANT: 'minbase', INCLUDE: '' },
};
export type Flavour = keyof typeof flavours;

export interface Renewal {
  flavour: Flavour;
  distribution: readonly string[];
  /** Those, and the extra sources. */
  sources: readonly string[];
  current: { state: State; base: Entry; lists: Entry } | undefined;
}

export interface Renewed {
  base: Entry;
  lists: Entry;
  files: Record<string, string>;
}

const NETWORK_HINT = "Check the network and the mirror: 'apt-get update' has to work on this machine.";

/** Makes a base, or brings one up to date. Nothing that exists is changed: builds under way keep what they hold. */
export async function renewBase(task: Task, sandbox: Sandbox, renewal: Renewal): Promise<Renewed> {
  const { flavour, distribution, sources, current } = renewal;
  const { target } = sandbox.workspace;
  const label = `the ${target.suite}/${target.arch} ${flavour} root`;
  const held: Entry[] = [];
  const make = (
    job: SandboxJob,
    failure: string,
    adopt: (slot: string) => ['bases' | 'lists', string],
  ): Promise<Entry> =>
    runJob(task, sandbox, job, async (result, slot) => {
      if (result.status !== 0) throw renewalFailure(failure, result, !current);
      const entry = await adoptSlot(task, sandbox.isolation, slot, ...adopt(slot.path));
      held.push(entry);
      return entry;
    });
  const newBase = (): ['bases', string] => ['bases', randomBytes(6).toString('hex')];

  try {
    task.emit({
      type: 'notice',
      text: current ? `checking ${label} for updates` : `creating ${label} (once; it takes about a minute)`,
    });
    let base =
      current?.base ??
      (await make(
        { name: 'bootstrap', stack: [], sources: distribution, variables: flavours[flavour] },
        `cannot create ${label}`,
        newBase,
      ));
    const findings = { simulation: '', installed: '', offered: '', digest: '' };
    const backports = missingBackports(sources);
    const stack = [...(current ? [current.lists] : []), base];
    const lists = await make(
      {
        name: 'update-lists',
        stack,
        sources: [...sources, ...backports],
        variables: { HAS_BACKPORTS: backports[0] ? 'yes' : '' },
      },
      `cannot check ${label} for updates`,
      (slot) => {
        for (const name of ['simulation', 'installed', 'offered', 'digest'] as const)
          findings[name] = readFileSync(join(slot, name), 'utf8');
        return ['lists', findings.digest.slice(0, 20)];
      },
    );

    const files = parseDownloads(findings.offered);
    const lost = current && lostPackage(current.state.files ?? {}, files, lines(findings.installed));
    if (lost) {
      task.emit({
        type: 'notice',
        text: `${lost} in ${label} has been replaced or withdrawn, which apt does not undo`,
      });
      return await renewBase(task, sandbox, { ...renewal, current: undefined });
    }
    if (/^Inst /m.test(findings.simulation)) {
      const upgrade = { name: 'upgrade', stack: [lists, base], sources, variables: { OVERLAY_OPTIONS: '' } };
      base = await make(upgrade, `cannot update ${label}`, newBase);
    }
    // Held anew, because what this function holds is let go below.
    const [keptBase, keptLists] = await Promise.all(
      [base, lists].map(({ kind, id }) => holdEntry(task, sandbox.isolation, kind, id)),
    );
    if (keptBase && keptLists) return { base: keptBase, lists: keptLists, files };
    throw new SwirlError(`${label} vanished from the cache`, { hint: 'Run the command again.' });
  } finally {
    for (const entry of held) entry.release();
  }
}

/** The hash of each file in the output of `apt-get --print-uris`, whose lines are: 'URI' NAME SIZE HASH */
export function parseDownloads(listing: string): Record<string, string> {
  return Object.fromEntries(
    [...listing.matchAll(/^'.*' (\S+) (\d+) ?(\S*)$/gm)].map(([, name, size, hash]) => [name, hash || size]),
  );
}

/** An installed package that no upgrade will bring in line with the sources. */
function lostPackage(
  before: Record<string, string>,
  now: Record<string, string>,
  installed: readonly string[],
): string | undefined {
  const nameOf = (file: string): string => file.split('_')[0] ?? '';
  const offered = new Set(Object.keys(now).map(nameOf));
  const isLost = (file: string): boolean =>
    installed.includes(nameOf(file)) && (!offered.has(nameOf(file)) || (now[file] ?? before[file]) !== before[file]);
  return Object.keys(before).filter(isLost).map(nameOf)[0];
}

function renewalFailure(message: string, result: RunResult, isFirst: boolean): SwirlError {
  if (/NO_PUBKEY|is not signed|Missing key/.test(result.tail))
    return toolFailure(
      `${message}: a source's signature cannot be checked`,
      result,
      "Name its key: with 'keyring' in swirlbuild.yaml for a mirror, or with [signed-by=FILE] in an extra source.",
    );
  if (
    /Could not (connect|resolve)|Unable to connect|Temporary failure resolving|Connection (failed|timed out)| 50\d /.test(
      result.tail,
    )
  ) {
    const { details } = toolFailure('', result);
    return new Unreachable(`cannot reach the mirror, and so ${message}`, { details, hint: NETWORK_HINT });
  }
  return toolFailure(message, result, isFirst ? `Check --suite and --arch. ${NETWORK_HINT}` : NETWORK_HINT);
}
