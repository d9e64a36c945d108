import { cpSync, lstatSync, mkdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ADD_ON, CHECKS_DIRECTORY } from '../../checks/checks.js';
import { parseParagraphs } from '../../debian/paragraphs.js';
import { linkOrCopy, listDirectory } from '../../files/files.js';
import { groupId, userId } from '../../host/host.js';
import type { MirrorSettings } from '../../kinds/kind.js';
import { ensureTools } from '../../processes/host-tools.js';
import type { Task } from '../../processes/task.js';
import { SwirlError } from '../../text/errors.js';
import { lines } from '../../text/text.js';
import type { BuildRoot } from '../build-root.js';
import { withSafeProxies } from '../sandbox/proxy-relay.js';
import { runJob } from '../sandbox/sandbox.js';
import { hookFailure, pbuilderHooks } from './hooks.js';
import { registryAccess } from './registries.js';
import { resumption, type CompileOrder } from './resuming.js';

export interface BuildOrder {
  name: string;
  /** The directory under /build. It lacks the revision, so that ccache still hits after a revision is raised. */
  buildName: string;
  dsc: string;
  jobs: string;
  network: boolean;
  /** The name of the compiler cache to use, if any. */
  ccache: string | undefined;
  preClean: boolean;
  /** The system commands that upstream's install step calls by their full paths. */
  standIns: readonly string[];
  /** The rules may do without dh, and so without the checks. */
  checksAfterwards: boolean;
  compile: CompileOrder | undefined;
  /** `auto`, `xz` or `zstd`. */
  compression: { usual: string; ofPackages: Record<string, string> };
  debBuildOptions: readonly string[];
  /** For a build that fetches its own dependencies. */
  mirrors: MirrorSettings | undefined;
  /** Whether a failure may open a shell. */
  shell: boolean;
  /** Where the results go. */
  destination: string;
}

export interface BuildResult {
  /** The files that the .changes file lists; none if the build failed. */
  results: string[] | undefined;
  /** For the phase's line. */
  note: string;
}

export async function runPbuilder(task: Task, root: BuildRoot, order: BuildOrder): Promise<BuildResult> {
  const { workspace } = root.sandbox;
  if (!order.network) await ensureTools(task, workspace.settings, ['iproute2']);
  const access = order.mirrors && registryAccess(order.mirrors, 'without logins');
  const resuming =
    order.compile &&
    resumption(root, order.name, order.compile, order.network, [order.buildName, order.network, access]);
  const compression = Object.entries(order.compression.ofPackages).map(([name, form]) => `package:${name} ${form}\n`);
  const prepare = (slot: string): void => {
    for (const name of ['result', 'hooks']) mkdirSync(join(slot, name));
    cpSync(ADD_ON, join(slot, 'swirlbuild.pm'));
    for (const [name, path] of pbuilderHooks(workspace.tree))
      cpSync(path, join(slot, 'hooks', name), { recursive: true, dereference: true });
    resuming?.prepare(slot);
  };
  const job = {
    name: 'pbuilder',
    stack: root.stack,
    sources: root.sources,
    files: {
      Packages: root.localIndex,
      'given/compression': [`all ${order.compression.usual}\n`, ...compression].join(''),
      ...resuming?.files,
      ...access?.files,
    },
    shared: access?.shared,
    uses: order.ccache ? [`ccache/${order.ccache}`] : [],
    prepare,
  };
  const variables = { ...access?.variables, ...variablesFor(task, root, order) };
  return withSafeProxies(task, (proxies) =>
    runJob(task, root.sandbox, { ...job, variables: { ...proxies, ...variables } }, (result, slot) => {
      const note = resuming?.conclude(slot.path) ?? '';
      if (result.status === 0) return { results: collect(join(slot.path, 'result'), order.destination), note };
      const error = hookFailure(slot.path, result, workspace.tree);
      if (error) throw error;
      return { results: undefined, note };
    }),
  );
}

function variablesFor(task: Task, root: BuildRoot, order: BuildOrder): Record<string, string> {
  const jobs = order.jobs === '0' ? '1' : order.jobs;
  return {
    SOURCE_DIRECTORY: dirname(order.dsc),
    BUILD_NAME: order.buildName,
    BUILD_OPTIONS: [
      `--build=binary -j${jobs}`,
      ...(order.preClean ? [] : ['--no-pre-clean']),
      ...(order.compile ? ["--hook-build='/usr/lib/swirlbuild/compile.sh begin'"] : []),
      ...(order.checksAfterwards ? [`--hook-done=${CHECKS_DIRECTORY}/leftovers`] : []),
    ].join(' '),
    // In the root, dh finds these whatever the rules do to PERL5LIB.
    DH_EXTRA_ADDONS: order.compile ? 'swirlbuild,compiled' : 'swirlbuild',
    ...(order.compile && { SOURCE_DATE_EPOCH: String(order.compile.date) }),
    STAND_INS: order.standIns.join(' '),
    DEB_BUILD_OPTIONS: order.debBuildOptions.join(' '),
    // Neither tool reads DEB_BUILD_OPTIONS, and a Makefile may be what calls them.
    ...(jobs !== 'auto' && { CARGO_BUILD_JOBS: jobs, GOMAXPROCS: jobs }),
    UNATTENDED: task.interactive ? '' : 'yes',
    NETWORK: order.network ? 'yes' : 'no',
    CCACHE_STORE: order.ccache ? `ccache/${order.ccache}/files` : '',
    ROOT_KEY: root.key,
    RESULT_OWNER: root.sandbox.isolation.privilege === 'userns' ? '0:0' : `${userId}:${groupId}`,
    ...(order.shell && { SWIRLBUILD_FAILURE_SHELL: process.env.TERM ?? 'dumb' }),
  };
}

function collect(results: string, destination: string): string[] {
  const changes = listDirectory(results).find((name) => name.endsWith('.changes'));
  const listing = changes && parseParagraphs(readFileSync(join(results, changes), 'utf8'), changes)[0]?.get('Files');
  const names = lines(listing ?? '').map((line) => basename(line.trim().split(' ').at(-1) ?? ''));
  const missing = names.find((name) => !lstatSync(join(results, name), { throwIfNoEntry: false })?.isFile());
  if (missing || !names.some((name) => name.endsWith('.deb'))) {
    throw new SwirlError(missing ? `the build lists ${missing} but did not deliver it` : 'the build made no package', {
      hint: 'Check the free disk space, and the Architecture fields of debian/control.',
    });
  }
  return names.map((name) => {
    // Ubuntu gives its dbgsym packages a suffix of their own, and nothing else.
    const path = join(destination, name.replace(/\.ddeb$/, '.deb'));
    linkOrCopy(join(results, name), path);
    return path;
  });
}
