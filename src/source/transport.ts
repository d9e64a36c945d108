import { copyFileSync, rmSync } from 'node:fs';
import { fetchUpstreamTarball } from '../apt/upstream-tarball.js';
import { isFile, readStart } from '../files/files.js';
import { ensureTools } from '../processes/host-tools.js';
import type { Task } from '../processes/task.js';
import type { Workspace } from '../settings/workspace.js';
import { SwirlError } from '../text/errors.js';
import { fetchUrl } from './download.js';
import { ARCHIVE_SUFFIX } from './file-names.js';
import { fetchGit, parseGitSource } from './git.js';

export interface Order {
  url: string;
  name: string;
  destination: string;
  /** The upstream version, which an `apt-source:` mirror has to match unless a checksum will judge the file. */
  version: string;
  hasChecksum: boolean;
}

/** Fetches one URL by whichever means suits its scheme. */
export async function transport(task: Task, workspace: Workspace, order: Order): Promise<void> {
  const { name, destination } = order;
  const { settings } = workspace;
  const url = /^[a-z][a-z0-9+.-]*:(?!\d)|^\//i.test(order.url) ? order.url : `http://${order.url}`;
  if (settings.offline && !/^(git\+)?(file:|\/)/.test(url)) {
    throw new SwirlError('it is not in distfiles, and --offline forbids fetching it', {
      hint: 'Run once without --offline.',
    });
  }

  const git = parseGitSource(url);
  if (git) {
    await ensureTools(task, settings, ['git']);
    await fetchGit(task, workspace, git, destination);
  } else if (url.startsWith('apt-source:')) {
    const request = {
      sourcePackage: url.slice('apt-source:'.length),
      version: order.version,
      anyVersion: order.hasChecksum,
    };
    await fetchUpstreamTarball(task, workspace, request, destination);
  } else if (url.startsWith('/')) {
    if (!isFile(url)) throw new SwirlError('there is no such file');
    copyFileSync(url, destination);
  } else {
    await fetchUrl(task, settings, { url, name, destination });
  }

  if (
    ARCHIVE_SUFFIX.test(name) &&
    /^\s*(<!doctype html|<html|<\?xml|$)/i.test(readStart(destination, 512).toString())
  ) {
    rmSync(destination);
    throw new SwirlError('the server sent a web page or nothing, not the archive');
  }
}
