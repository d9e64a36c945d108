import { join, resolve } from 'node:path';
import { changedDirectories } from '../bulk/changes.js';
import { orderGraph, type Graph, type Node } from '../bulk/graph.js';
import { readHosts } from '../bulk/hosts-file.js';
import { loadNodes } from '../bulk/load.js';
import { filesToSend } from '../bulk/manifest.js';
import { makePlan, type PlanItem, type PlanOptions } from '../bulk/plan.js';
import { staleNodes } from '../bulk/stale.js';
import { isFile } from '../files/files.js';
import { isFailure, type Outcome } from '../pipeline/events.js';
import { latestBuild } from '../pipeline/built.js';
import { freshnessFor } from '../rebuilds/catalogue.js';
import { warnOfEncoding } from '../recipe/survey.js';
import { selectSwirls } from '../recipe/swirl.js';
import { bulkView, tally } from '../report/bulk-view.js';
import { prepareReport, writeReport } from '../report/report-files.js';
import { formatTable, indent, shortPath } from '../report/style.js';
import { unlockKey } from '../repository/signing.js';
import { SwirlError, UsageError } from '../text/errors.js';
import { printable } from '../text/text.js';
import { formatDuration, secondsSince } from '../text/units.js';
import type { Invocation } from './command-spec.js';
import { openContext, positiveNumber, print, type Context } from './context.js';

interface Options {
  jobs?: string;
  failFast?: boolean;
  missing?: boolean;
  stale?: boolean;
  since?: string;
  dryRun?: boolean;
  report?: string;
  shard?: string;
  hosts?: string;
  test?: boolean;
}

export async function masstest(invocation: Invocation<Options>): Promise<number> {
  const { args, flags } = invocation;
  const began = Date.now();
  const jobs = positiveNumber('--jobs', flags.jobs ?? '1');
  const shard = flags.shard === undefined ? undefined : parseShard(flags.shard);
  if (flags.stale && flags.hosts !== undefined)
    throw new UsageError('--stale does not go with --hosts', {
      hint: 'Rebuilds are numbered where the repository is.',
    });
  const view = bulkView({ verbose: flags.verbose === true });
  const context = await openContext({ ...invocation, flags: { ...invocation.flags, resume: false } }, view.sink);
  const { task, workspace } = context;

  const selection = selectSwirls(workspace.tree, args, ['swirls']);
  if (selection.length === 0)
    throw new SwirlError(`there is no swirl in ${join(workspace.tree, 'swirls')}`, {
      hint: 'Name swirls or directories of swirls, or choose a tree with --root.',
    });
  const graph = orderGraph(await loadNodes(task, workspace, selection));
  const isBuilt = ({ recipe }: Node): boolean => recipe !== undefined && latestBuild(workspace, recipe) !== undefined;
  const plan = makePlan(graph, {
    isBuilt,
    missingOnly: flags.missing === true,
    staleOnly: flags.stale === true,
    stale:
      flags.stale || flags.dryRun
        ? await staleNodes(task, workspace, graph.nodes, freshnessFor(workspace, flags.dryRun))
        : undefined,
    since: await since(context, flags.since),
    shard,
  });
  const hosts = flags.hosts === undefined ? undefined : readHosts(task, flags.hosts, plan);
  if (flags.dryRun) {
    print(
      plan.length > 0
        ? formatTable([
            ['SWIRL', 'ACTION', 'REASON'],
            ...plan.map(({ node, action, reason }) => [node.swirl.label, action, reason]),
          ])
        : 'Nothing to build.',
    );
    for (const { node } of plan) warnOfEncoding(task, node);
    if (hosts) {
      const others = filesToSend(task, workspace.tree, plan).filter(
        (path) =>
          isFile(join(workspace.tree, path)) && !plan.some(({ node }) => path.startsWith(`${node.swirl.label}/`)),
      );
      if (others.length > 0)
        print(`Beside the swirls, these files would be sent:\n${indent(printable(others.join('\n')))}`);
      print(`The builds would be shared among: ${hosts.map(printable).join(', ')}`);
    }
    return plan.some(({ action }) => action === 'fail') ? 1 : 0;
  }

  // Made first, so that a place that cannot be written is not found out hours later.
  const report = resolve(flags.report ?? join(workspace.tree, 'logs', `masstest${workspace.targetSuffix}`));
  prepareReport(report);
  const outcomes = await carryOut(context, graph, plan, { ...flags, jobs, hosts }, view.begin).finally(view.end);
  writeReport(report, outcomes);
  print(
    `${tally(outcomes)} in ${formatDuration(secondsSince(began))}\nReport: ${shortPath(join(report, 'index.html'))}`,
  );
  return outcomes.some(isFailure) ? 1 : 0;
}

async function carryOut(
  context: Context,
  graph: Graph,
  plan: readonly PlanItem[],
  {
    jobs,
    failFast = false,
    hosts,
    test,
  }: Omit<Options, 'jobs' | 'hosts'> & { jobs: number; hosts: string[] | undefined },
  begin: (total: number) => void,
): Promise<Outcome[]> {
  const { task, workspace } = context;
  if (plan.some(({ action }) => action === 'build')) await unlockKey(task, workspace.settings, workspace.repository);
  if (hosts) {
    const flags = [
      `--jobs=${jobs}`,
      ...(failFast ? ['--fail-fast'] : []),
      ...(test ? ['--test'] : []),
      ...(workspace.settings.refresh ? ['--refresh'] : []),
    ];
    begin(plan.length);
    return (await import('../bulk/hosts.js')).runOnHosts(context, task, plan, { hosts, flags });
  }
  // Any question about host tools or sudo is asked now, as the builds themselves run unattended.
  if (plan.some(({ action }) => action === 'build'))
    await (await import('../chroot/build-root.js')).openSandbox(task, workspace);
  begin(plan.length);
  const outcomes = await (await import('../bulk/schedule.js')).runPlan(context, graph, plan, { jobs, failFast });
  return test ? (await import('../bulk/trials.js')).tryPackages(context, outcomes, { jobs, failFast }) : outcomes;
}

async function since({ task, workspace }: Context, reference: string | undefined): Promise<PlanOptions['since']> {
  if (reference === undefined) return undefined;
  const changed = await changedDirectories(task, workspace, reference);
  return { reference, hasChanged: ({ swirl }) => changed.has(swirl.directory) };
}

function parseShard(text: string): PlanOptions['shard'] {
  const [, number = 0, count = 0] = /^(\d{1,4})\/(\d{1,4})$/.exec(text)?.map(Number) ?? [];
  if (number >= 1 && number <= count) return { number, count };
  throw new UsageError(`--shard cannot be '${text}'`, { hint: 'Give K/N with K from 1 to N, such as 2/4.' });
}
