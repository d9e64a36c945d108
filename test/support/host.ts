import { execa } from 'execa';
import { launcher, privileged, temporaryDirectory, writeFiles } from './tree.js';

/** Runs a script as root of a mount namespace, where `files` cover the host's. `$B` is buildswirl. */
export function onHost(tree, script, { files = {}, env = {}, flags = [] } = {}) {
  const mounts = Object.entries(files).map(
    ([path, content]) => `mount --bind ${writeFiles(temporaryDirectory(), { content })}/content ${path}`,
  );
  const command = [...privileged, 'unshare', '--mount', ...flags, 'sh', '-ec', [...mounts, script].join('\n')];
  return execa('env', command, {
    cwd: tree.root,
    env: { ...tree.env, B: launcher, ...env },
    reject: false,
    all: true,
    input: '',
  });
}
