/** The checks of a build's staged files, in the order in which they run. Each is a file in `checks/staged/checks/`. */
export const STAGED_CHECKS = [
  // Places
  'wrong-root',
  'usr-local',
  'usr-etc',
  'unsearched-directory',
  'lib64',
  'site-packages',
  'merged-usr',
  'command-directory',
  'stray-directory',
  'shared-file',
  // Paths in links and files
  'build-link',
  'runpath',
  'build-path',
  'stale-path',
  'soname-link',
  'shebang',
  'broken-link',
  // Services. Users come before the files that they own.
  'unit-directory',
  'sysusers',
  'unshipped-unit',
  'ignored-file',
  // Modes
  'permissions',
  'private-file',
  'setuid',
  'command-mode',
  // Damage and needs
  'payload',
  'architecture',
  'launcher',
  'syntax',
  'interpreter',
  'library',
  'python-requirements',
  'install-step',
  'maintainer-script',
  'empty',
];

/** With those that need no staged files. */
export const CHECK_NAMES = [...STAGED_CHECKS, 'file-conflict', 'version-order'];
