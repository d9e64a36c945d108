import { join } from 'node:path';
import { fieldOf, splitStanzas } from '../debian/paragraphs.js';
import { splitVersion } from '../debian/version.js';
import { linkOrCopy, listDirectory } from '../files/files.js';
import { DEBIAN, distributionOf } from '../host/distribution.js';
import { attempt, run } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { withRoomyScratch } from '../settings/roomy-scratch.js';
import type { Workspace } from '../settings/workspace.js';
import { SwirlError } from '../text/errors.js';
import { withArchiveView } from './archive-view.js';

export interface TarballRequest {
  sourcePackage: string;
  /** The upstream version that is wanted, as Debian would spell it. */
  version: string;
  /** True when a checksum will judge the result, so that a differently numbered tarball is worth a try. */
  anyVersion: boolean;
}

/** Fetches the upstream tarball of a Debian source package to `destination`, through the host's mirror. */
export async function fetchUpstreamTarball(
  task: Task,
  workspace: Workspace,
  request: TarballRequest,
  destination: string,
): Promise<void> {
  const { sourcePackage, version, anyVersion } = request;
  const offered: { suite: string; debianVersion: string }[] = [];
  // A swirl is often written on one release and built on another.
  const others = distributionOf(workspace.target.suite) === DEBIAN ? ['stable', 'oldstable', 'testing'] : [];
  for (const suite of [workspace.target.suite, ...others]) {
    const listing = versionsIn(task, workspace, suite, sourcePackage);
    const versions = await (suite === workspace.target.suite ? listing : listing.catch(() => []));
    task.signal.throwIfAborted();
    offered.push(...versions.map((debianVersion) => ({ suite, debianVersion })));
    const match = versions.find((candidate) => splitVersion(candidate).upstream === version);
    if (match) return download(task, workspace, suite, `${sourcePackage}=${match}`, destination);
  }
  const [nearest] = offered;
  if (!nearest)
    throw new SwirlError(`${distributionOf(workspace.target.suite).name} has no source package ${sourcePackage}`);
  if (anyVersion)
    return download(task, workspace, nearest.suite, `${sourcePackage}=${nearest.debianVersion}`, destination);
  const upstreams = new Set(offered.map(({ debianVersion }) => splitVersion(debianVersion).upstream));
  throw new SwirlError(
    `${distributionOf(nearest.suite).name} has ${sourcePackage} ${[...upstreams].join(', ')}, not ${version}`,
  );
}

function versionsIn(task: Task, workspace: Workspace, suite: string, name: string): Promise<string[]> {
  const maxAge = workspace.settings.refresh ? 0 : workspace.settings.refreshAfter;
  return withArchiveView(task, workspace, { index: 'Sources', suite, maxAge }, async ({ env }) => {
    const { stdout } = await attempt(task, ['apt-cache', '--only-source', 'showsrc', name], {
      env,
      stdout: 'capture',
    });
    return splitStanzas(stdout).flatMap((stanza) => fieldOf(stanza, 'Version') ?? []);
  });
}

function download(
  task: Task,
  workspace: Workspace,
  suite: string,
  selection: string,
  destination: string,
): Promise<void> {
  return withArchiveView(task, workspace, { index: 'Sources', suite, maxAge: Infinity }, ({ env }) =>
    withRoomyScratch(workspace, async (scratch) => {
      const command = ['apt-get', '-q', '--only-source', '--download-only', '--tar-only', 'source', selection];
      await run(task, command, { cwd: scratch, env, failure: `the mirror did not serve ${selection}` });
      const tarballs = listDirectory(scratch).filter(
        (name) => /\.tar\.\w+$/.test(name) && !/\.(debian|orig-.*)\.tar\./.test(name),
      );
      if (!tarballs[0]) throw new SwirlError(`${selection} has no upstream tarball`);
      linkOrCopy(join(scratch, tarballs[0]), destination);
    }),
  );
}
