import { chmodSync, copyFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { asset } from '../files/assets.js';
import { makeDirectory, removeTree } from '../files/files.js';
import { allCaptures, BUILD_FILES, scanFiles } from '../kinds/reading.js';
import type { SourceFiles } from '../kinds/source-files.js';

// These work as ever, but also for an owner that the build root lacks.
const OWNING = ['install', 'chown', 'chgrp'];
// What an install step runs on a real system. `stand-in.sh` answers for each.
const SYSTEM_COMMANDS = [
  ...['sudo', 'doas', 'pkexec', 'run0'],
  ...['ldconfig', 'depmod', 'modprobe', 'udevadm', 'sysctl', 'setcap', 'restorecon', 'update-initramfs'],
  ...['systemctl', 'service', 'update-rc.d', 'invoke-rc.d', 'systemd-tmpfiles', 'systemd-sysusers', 'systemd-hwdb'],
  ...['useradd', 'adduser', 'groupadd', 'addgroup', 'usermod'],
  ...['update-desktop-database', 'update-mime-database', 'glib-compile-schemas', 'gio-querymodules'],
  ...['gtk-update-icon-cache', 'gtk4-update-icon-cache', 'update-icon-caches', 'fc-cache', 'mandb', 'makewhatis'],
  ...['xdg-icon-resource', 'xdg-desktop-menu'],
];

// /bin/systemctl daemon-reload
const BY_FULL_PATH = new RegExp(
  String.raw`(?<![\w)}/])(?:/usr)?/(s?bin/(?:${SYSTEM_COMMANDS.join('|')}))(?![\w-])`,
  'g',
);
// $(INSTALL) -d -o foo
const INSTALLS_FOR_OWNER = /INSTALL\w*[)}@].*\s(-[og]|--owner=|--group=)\s*(?!root\b|0\b|\s)/;

/** Writes the stand-ins for the install step. Gives the paths at which the root needs them too, as PATH does not count there. */
export function writeStandIns(source: SourceFiles): string[] {
  const directory = join(source.directory, 'debian/swirlbuild-stand-ins');
  removeTree(directory);
  makeDirectory(directory);
  copyFileSync(asset('packaging/stand-in.sh'), join(directory, 'stand-in'));
  chmodSync(join(directory, 'stand-in'), 0o755);
  for (const name of [...OWNING, ...SYSTEM_COMMANDS]) symlinkSync('stand-in', join(directory, name));

  // A configure script looks ldconfig and install up by itself.
  const found = scanFiles(source, BUILD_FILES, (text) => [
    ...allCaptures(BY_FULL_PATH, text),
    ...(/ldconfig/i.test(text) ? ['sbin/ldconfig'] : []),
    ...(INSTALLS_FOR_OWNER.test(text) ? ['bin/install'] : []),
  ]);
  return [...new Set(found)].sort().map((path) => `/usr/${path}`);
}
