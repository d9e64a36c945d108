import fs from 'node:fs';
import { aptClient, makeDeb } from './apt.js';
import { serveDirectory } from './server.js';
import { read, sh, temporaryDirectory, Tree, writeFiles } from './tree.js';
import { NO_REGISTRIES, tarball } from './upstream.js';

/** A tree, and a throwaway root that real apt and dpkg take for this machine. */
export class Machine {
  client = aptClient();
  tree: Tree;

  constructor(env = {}) {
    // It has the host's mirrors for building, and no lists of them.
    sh(`cp -rL /etc/apt/. etc/apt; rm -f etc/apt/sources.list.d/swirl*`, { cwd: this.client.root });
    this.tree = new Tree({ ...NO_REGISTRIES, ...this.client.env, ...env });
  }

  tool(command) {
    return sh(command, { env: { ...this.client.env, DPKG_ROOT: this.client.root } });
  }

  /** Each package's version, with its state if that is not the usual one. */
  get installed() {
    const listing = this.tool("dpkg-query -W -f '${Package} ${Version} ${db:Status-Status}\\n'");
    return Object.fromEntries(
      [...listing.matchAll(/^(\S+) (\S+) (.*)/gm)].map(([, name, version, state]) => [
        name,
        state === 'installed' ? version : `${version} ${state}`,
      ]),
    );
  }

  /** Installs a package that is from no tree. */
  async preinstall(name, version, options = {}) {
    await this.client.apt(['install', makeDeb(temporaryDirectory(), name, version, options)]);
  }

  note(name) {
    return read(this.client.root, 'usr/share', name, 'note.txt');
  }

  /** All that a run may have changed in the tree, but for downloads and logs. */
  snapshot(...paths) {
    return sh(['sh', '-c', 'find "$@" -type f | sort | xargs sha256sum', 'sh', ...paths], { cwd: this.tree.root });
  }
}

/** A site that lists its projects' releases. */
export async function releaseSite() {
  const directory = temporaryDirectory();
  const server = await serveDirectory(directory);
  return {
    ...server,
    directory,
    release(name, version, files = { 'note.txt': version }) {
      writeFiles(directory, { [`${name}-${version}.tar.gz`]: tarball(files, `${name}-${version}/`) });
      writeFiles(directory, { 'index.html': fs.readdirSync(directory).join('\n') });
      return `${server.url}/${name}-${version}.tar.gz`;
    },
  };
}
