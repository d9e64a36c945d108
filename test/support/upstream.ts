import fs from 'node:fs';
import { expect } from 'vitest';
import { aptClient, hostMirrors } from './apt.js';
import { servePages } from './server.js';
import { archive, filesIn, sh, temporaryDirectory, Tree, unpack, writeFiles } from './tree.js';

export const SOURCE_PATH = '/ada/widget/archive/refs/tags/v1.0.tar.gz';
// So that a mistake cannot reach a public registry.
export const NO_REGISTRIES = { PIP_NO_INDEX: '1', GOPROXY: 'off', CARGO_NET_OFFLINE: 'true' };

export function tarball(files, top = 'widget-1.0/', name = 'a.tar.gz') {
  const placed = Object.entries(files).map(([path, content]) => [top + path, content]);
  return fs.readFileSync(archive(Object.fromEntries(placed), name));
}

/** A program or library compiled on this machine, as a vendor would publish it. */
export function compiled(source, flags = '', cwd = temporaryDirectory()) {
  writeFiles(cwd, { 'a.c': source });
  sh(`cc -g -o a.out a.c ${flags}`, { cwd });
  return fs.readFileSync(`${cwd}/a.out`);
}

/** The files of packages from the host's mirror, unpacked together. */
export async function debianFiles(...names) {
  const client = aptClient((await hostMirrors()).join('\n'));
  await client.update();
  await client.apt(['download', ...names]);
  sh('for deb in *.deb; do dpkg-deb -x "$deb" files; done', { cwd: client.root });
  return `${client.root}/files`;
}

/** A project as its user meets it: an address, `new`, a build, and the program in a clean root. */
export class Upstream {
  tree: Tree;
  pages = {};
  url = '';
  said = '';

  constructor(env = {}) {
    this.tree = new Tree({ ...NO_REGISTRIES, ...env });
  }

  static async of(content, path = SOURCE_PATH, env = {}) {
    const upstream = new Upstream(env);
    upstream.pages[path] = Buffer.isBuffer(content) ? content : tarball(content);
    await upstream.serve();
    upstream.said = await upstream.tree.succeed(['new', upstream.url + path, 'swirl']);
    return upstream;
  }

  async serve() {
    this.url = (await servePages(this.pages)).url;
  }

  get recipe() {
    return fs.readFileSync(this.tree.path('swirl/build'), 'utf8');
  }

  get deb() {
    return sh(['find', this.tree.path('repository'), '-name', '*.deb', '!', '-name', '*-dbgsym_*']);
  }

  get files() {
    return filesIn(unpack(this.deb));
  }

  installed(path) {
    return fs.readFileSync(`${unpack(this.deb)}/${path}`);
  }

  /** Builds, installs in a clean root with any `companion` package, and runs `script`. Gives what the build printed. */
  async works(script, companion = '') {
    if (companion) fs.appendFileSync(this.tree.path('swirl/build'), `RUN_DEPENDS=${companion}\n`);
    writeFiles(this.tree.path('swirl'), { test: `#!/bin/sh\nset -ex\n${script}\n` });
    const output = await this.tree.succeed(['swirl']);
    await this.tree.succeed(['test', 'swirl']);
    return output;
  }

  async reproducesOffline() {
    expect(await this.tree.succeed(['--offline', 'reproduce', 'swirl'])).toContain('byte for byte');
  }
}
