import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { extract } from 'tar';
import { isFile, listDirectory, readRecord, replaceFile } from '../files/files.js';
import { outcomeOf, type Outcome, type Run } from '../pipeline/events.js';
import { logPath } from '../pipeline/built.js';
import { ensureTools } from '../processes/host-tools.js';
import { attempt, toolFailure } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { addPackages } from '../repository/publish.js';
import { withRoomyScratch } from '../settings/roomy-scratch.js';
import { SwirlError } from '../text/errors.js';
import { plural } from '../text/text.js';
import { writeBundle } from './bundle.js';
import { allNeeds, type Node } from './graph.js';
import type { PlanItem } from './plan.js';
import { reportSchema, type ReportEntry } from './report-format.js';
import { settledOutcome } from './schedule.js';
import { splitIntoShards } from './shards.js';

// What parallel says when this machine is the only host.
const NEEDLESS_WARNING = /^parallel: Warning: --\w+ ignored.*\n/gm;

export interface HostsOptions {
  /** As the lines of GNU parallel's --sshloginfile. */
  hosts: readonly string[];
  /** For the masstest on each host. */
  flags: readonly string[];
}

/** Has other machines carry out a plan, and brings their packages, logs and outcomes back. */
export async function runOnHosts(
  run: Run,
  task: Task,
  plan: readonly PlanItem[],
  { hosts, flags }: HostsOptions,
): Promise<Outcome[]> {
  await ensureTools(task, run.workspace.settings, ['parallel', 'openssh-client', 'rsync']);

  const toBuild = new Set(plan.filter(({ action }) => action === 'build').map(({ node }) => node));
  const needsToBuild = (node: Node): Node[] => allNeeds(node).filter((need) => toBuild.has(need));
  const shards = splitIntoShards([...toBuild], hosts.length, needsToBuild).filter((shard) => shard.size > 0);

  return withRoomyScratch(run.workspace, async (scratch) => {
    const shardArguments = shards.map((shard) => [...flags, '--', ...[...shard].map(({ swirl }) => swirl.label)]);
    task.emit({ type: 'notice', text: `sending ${plural(shards.length, 'shard')} to ${plural(hosts.length, 'host')}` });
    const tail =
      shards.length > 0
        ? await dispatch(
            task,
            hosts,
            shards.length,
            await writeBundle(task, run.workspace, plan, shardArguments, scratch),
            scratch,
          )
        : '';

    const outcomes = new Map<Node, Outcome>();
    for (const [index, shard] of shards.entries()) {
      for (const [node, outcome] of await bringBack(run, task, shard, join(scratch, `result-${index + 1}`))) {
        // A dependency may be in several shards. A failure anywhere is not to be hidden.
        if (outcomes.get(node)?.outcome !== 'failed' && (outcome.outcome !== 'skipped' || !outcomes.has(node)))
          outcomes.set(node, outcome);
      }
    }
    const error = toolFailure(
      'no host finished its shard',
      { tail },
      "Each host needs ssh without a prompt, rsync, Node.js, and a passing 'buildswirl deploy --check'.",
    );
    return plan.map((item) => {
      const { swirl, recipe } = item.node;
      const outcome =
        outcomes.get(item.node) ??
        settledOutcome(run, item) ??
        outcomeOf(swirl, recipe, { outcome: 'failed', phase: 'hosts', error });
      run.sink({ type: 'outcome', outcome }, swirl);
      return outcome;
    });
  });
}

async function dispatch(
  task: Task,
  hosts: readonly string[],
  count: number,
  files: readonly string[],
  scratch: string,
): Promise<string> {
  writeFileSync(join(scratch, 'hosts'), `${hosts.join('\n')}\n`);
  const command = [
    ...['parallel', '--plain', '--sshloginfile', './hosts', '--jobs', '1', '--retries', String(hosts.length + 1)],
    ...['--workdir', '...', '--cleanup', '--line-buffer', '--tagstring', 'shard {}:'],
    ...files.flatMap((name) => ['--transferfile', name]),
    ...['--return', 'result-{}.tar', 'sh "${SWIRLBUILD_BUNDLE:-.}/shard.sh" {}', ':::'],
    ...Array.from({ length: count }, (_, index) => String(index + 1)),
  ];
  const PARALLEL_SSH =
    process.env.PARALLEL_SSH ?? 'ssh -o BatchMode=yes -o ConnectTimeout=20 -o ServerAliveInterval=15';
  // Only a job on this machine, whose login is ':', inherits this. parallel transfers nothing for it.
  const env = { PARALLEL_SSH, SHELL: '/bin/sh', SWIRLBUILD_BUNDLE: scratch };
  const relaying: Task = {
    ...task,
    emit: (event) =>
      task.emit(
        event.type === 'log'
          ? { type: 'say', stream: 'stdout', text: event.text.replace(NEEDLESS_WARNING, '') }
          : event,
      ),
  };
  return (await attempt(relaying, command, { cwd: scratch, env })).tail;
}

async function bringBack(
  { workspace }: Run,
  task: Task,
  shard: ReadonlySet<Node>,
  directory: string,
): Promise<Map<Node, Outcome>> {
  const outcomes = new Map<Node, Outcome>();
  if (!isFile(`${directory}.tar`)) return outcomes;
  mkdirSync(directory);
  // Plain files only: a link could make us publish one of our own.
  await extract({
    file: `${directory}.tar`,
    cwd: directory,
    preserveOwner: false,
    filter: (_, entry) => 'type' in entry && !entry.type.includes('Symbolic'),
  });
  const entries = readRecord(join(directory, 'report.json'), reportSchema)?.swirls ?? [];

  const made = new Set(entries.flatMap(({ outcome, packages }) => (outcome === 'up-to-date' ? [] : packages)));
  const returned = join(directory, 'repository');
  for (const name of listDirectory(returned))
    if (name.endsWith('.deb') && !made.has(name)) rmSync(join(returned, name));
  if (made.size > 0) await addPackages(task, workspace.settings, workspace.repository, [returned], () => true);

  for (const node of shard) {
    const entry = entries.find(({ swirl }) => swirl === node.swirl.label);
    if (entry) outcomes.set(node, fromReportEntry(workspace, node, entry, directory));
  }
  return outcomes;
}

function fromReportEntry(
  workspace: Run['workspace'],
  { swirl, recipe }: Node,
  entry: ReportEntry,
  directory: string,
): Outcome {
  const sent = entry.log && join(directory, 'logs', basename(entry.log));
  const log = sent && recipe && isFile(sent) ? logPath(workspace, recipe) : undefined;
  if (sent && log) replaceFile(log, (partial) => copyFileSync(sent, partial));
  return outcomeOf(swirl, recipe, {
    outcome: entry.outcome,
    phase: entry.phase ?? undefined,
    culprit: entry.culprit ?? undefined,
    reason: entry.reason ?? undefined,
    error: entry.error
      ? new SwirlError(entry.error.message, { details: entry.error.lines, hint: entry.error.hint ?? undefined })
      : undefined,
    startedAt: Date.parse(entry.startedAt),
    testedAt: entry.testedAt ? Date.parse(entry.testedAt) : undefined,
    seconds: entry.seconds,
    phases: entry.phases,
    packages: entry.packages.map((name) => join(workspace.repository, basename(name))),
    // The remedy spells the edit out already.
    findings: entry.findings.map(({ remedy, edit, ...finding }) => ({
      ...finding,
      ...(edit ? { edit } : remedy && { remedy }),
    })),
    log,
    host: readFileSync(join(directory, 'host'), 'utf8').trim(),
  });
}
