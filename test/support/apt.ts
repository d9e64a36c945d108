import { execa } from 'execa';
import fs from 'node:fs';
import { join } from 'node:path';
import { distributionSources } from '../../src/apt/mirrors.js';
import { hostSuite } from '../../src/host/distribution.js';
import { arch, read, sharedCache, sh, temporaryDirectory, writeFiles } from './tree.js';

export const quietTask = { signal: new AbortController().signal, tag: '0', interactive: false, emit() {} };

/** One-line sources for the host's release, from the host's own mirror. */
export function hostMirrors() {
  return distributionSources(
    quietTask,
    { cache: join(sharedCache, 'v1'), settings: { refreshAfter: 86_400 }, target: { arch } },
    hostSuite(),
  );
}

/** Makes a small package in `directory` with dpkg-deb. */
export function makeDeb(
  directory,
  name,
  version,
  {
    content = `${name} ${version}`,
    fields = '',
    file = '',
    description = 'a test package',
    postinst = '',
    files = {},
  } = {},
) {
  const root = writeFiles(temporaryDirectory(), {
    'DEBIAN/control': `Package: ${name}\nVersion: ${version}\nArchitecture: all\nMaintainer: T <t@example.org>\n${fields}Description: ${description}\n`,
    [`usr/share/${name}/note`]: content,
    ...files,
    ...(postinst && { 'DEBIAN/postinst': postinst }),
  });
  const path = join(directory, file || `${name}_${version.replace(/^\d+:/, '')}_all.deb`);
  fs.mkdirSync(directory, { recursive: true });
  sh(['dpkg-deb', '--root-owner-group', '-Zgzip', '--build', root, path]);
  return path;
}

/** Real apt and dpkg, acting on an empty root of their own. */
export function aptClient(source = '') {
  const root = temporaryDirectory('client');
  const directories =
    'etc/apt/apt.conf.d etc/apt/preferences.d etc/apt/sources.list.d var/lib/apt/lists/partial var/cache/apt/archives/partial var/log/apt var/lib/dpkg';
  sh(`mkdir -p ${directories}`, { cwd: root });
  writeFiles(root, {
    'var/lib/dpkg/status': '',
    'etc/apt/sources.list': `${source}\n`,
    'apt.conf': `Dir "${root}/"; Dir::State::status "${root}/var/lib/dpkg/status"; APT::Sandbox::User "root"; Acquire::Retries "0";
      DPkg::Options { "--root=${root}"; "--log=/dev/null"; "--force-not-root"; "--force-bad-path"; };`,
  });
  const env = { APT_CONFIG: join(root, 'apt.conf'), no_proxy: '127.0.0.1', LC_ALL: 'C' };
  const apt = (args, reject = true) => execa('apt-get', ['-y', ...args], { env, reject, all: true, cwd: root });
  return {
    root,
    env,
    apt,
    update: () => apt(['--error-on=any', 'update']),
    /** Updates, installs, and gives what the package put on disk. */
    async install(name, ...flags) {
      await this.update();
      await apt(['install', ...flags, name]);
      return read(root, 'usr/share', name, 'note');
    },
  };
}
