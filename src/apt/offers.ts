import { fieldOf, splitStanzas } from '../debian/paragraphs.js';
import { splitVersion } from '../debian/version.js';
import { attempt } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import type { Workspace } from '../settings/workspace.js';
import { withArchiveView } from './archive-view.js';

export interface Offer {
  name: string;
  version: string;
  /** As upstream numbers it: without the epoch, Debian's revision, or a suffix such as +dfsg. */
  upstream: string;
  /** Its source package, if it is from backports. */
  backport: string | undefined;
}

/** The newest version of each package whose whole name matches a POSIX regular expression, in the release or its backports. */
export function offersOf(
  task: Task,
  workspace: Workspace,
  names: string,
  from: 'release' | 'backports',
): Promise<Offer[]> {
  const { settings, target } = workspace;
  const backports = from === 'backports';
  const request = {
    index: 'Packages',
    suite: target.suite,
    maxAge: settings.refresh ? 0 : settings.refreshAfter,
    backports,
  } as const;
  return withArchiveView(task, workspace, request, async ({ env }) => {
    const command = ['apt-cache', '--no-all-versions', 'show', `?name("^(${names})$")`];
    const { stdout } = await attempt({ ...task, emit: () => {} }, command, { env, stdout: 'capture' });
    return splitStanzas(stdout).map((stanza) => {
      const [name = '', version = '', source = name] = ['Package', 'Version', 'Source'].map((field) =>
        fieldOf(stanza, field),
      );
      const upstream = splitVersion(version)
        .upstream.replace(/.*\+really/, '')
        .replace(/[+~].*/, '');
      return { name, version, upstream, backport: backports ? source.replace(/ .*/, '') : undefined };
    });
  });
}
