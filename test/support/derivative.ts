import { execa } from 'execa';
import fs from 'node:fs';
import { join } from 'node:path';
import { privateApt } from '../../src/apt/private-apt.js';
import { hostMirrors, quietTask } from './apt.js';
import { keyring } from './keys.js';
import { arch, sh, sharedCache, temporaryDirectory } from './tree.js';

const PACKAGES = [
  '?essential',
  '?priority(required)',
  'apt',
  'build-essential',
  'debhelper',
  'fakeroot',
  'eatmydata',
  'ccache',
  'ed',
];

// What makes debug symbols come out as .ddeb files there, as arguments for sed.
const UBUNTUS_CHANGES = {
  'libdebhelper-perl': `"s/(DBGSYM_PACKAGE_TYPE'? +=>) DEFAULT_PACKAGE_TYPE/\\1 'ddeb'/" x/usr/share/perl5/Debian/Debhelper/Dh_Lib.pm`,
  'dpkg-dev': `'s/, (.pkg_type\\);)$/, $fields->{"Package-Type"} || \\1/' x/usr/bin/dpkg-gencontrol`,
};

/** Downloads what a build root takes from the host's mirror, and gives the files. */
async function debianPackages() {
  const directory = join(sharedCache, 'mirror-packages');
  const env = await privateApt(quietTask, directory, await hostMirrors());
  const apt = (...args) => execa('apt-get', ['-qq', '-y', ...args], { env });
  await apt('update');
  const empty = ['-o', `Dir::Cache::archives=${temporaryDirectory()}`];
  const { stdout } = await apt(...empty, '--print-uris', 'install', ...PACKAGES);
  await apt('--download-only', 'install', ...PACKAGES);
  return stdout.split('\n').map((line) => join(directory, 'cache/archives', line.split(' ')[1]));
}

/** A mirror laid out, named and signed as Ubuntu's would be, made from Debian's packages. */
export async function makeDerivativeMirror() {
  const directory = temporaryDirectory('mirror');
  sh('mkdir -p pool/main pool/universe', { cwd: directory });
  for (const deb of await debianPackages()) {
    const name = deb.replace(/.*\/|%3a/g, '');
    const copy = join(directory, 'pool', /^(ccache|ed)_/.test(name) ? 'universe' : 'main', name);
    const change = UBUNTUS_CHANGES[name.replace(/_.*/, '')];
    const repack = `dpkg-deb -R "$1" x; sed -i -E ${change}; dpkg-deb --root-owner-group -b x "$2"`;
    if (change) sh(['sh', '-ec', repack, 'sh', deb, copy], { cwd: temporaryDirectory() });
    else fs.copyFileSync(deb, copy);
  }

  const { env, gpg } = keyring();
  gpg('--quick-generate-key', 'another archive', 'ed25519', 'sign');
  const fields = {
    Origin: 'Ubuntu',
    Suite: 'noble',
    Codename: 'noble',
    Components: 'main universe',
    Architectures: arch,
  };
  const options = Object.entries(fields).map(([name, value]) => `-o 'APT::FTPArchive::Release::${name}=${value}'`);
  const script = `for part in main universe; do
      mkdir -p dists/noble/$part/binary-${arch}; apt-ftparchive packages pool/$part >dists/noble/$part/binary-${arch}/Packages
    done
    echo 'usr/bin/ed universe/editors/ed' >dists/noble/Contents-${arch}; gzip -k dists/noble/Contents-${arch}
    apt-ftparchive ${options.join(' ')} release dists/noble >Release
    gpg --batch --clearsign <Release >dists/noble/InRelease; gpg --armor --export >key.asc`;
  sh(script, { cwd: directory, env });
  return directory;
}
