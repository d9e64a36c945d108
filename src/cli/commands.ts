import type { CommandSpec, OptionSpec } from './command-spec.js';

export const GLOBAL_OPTIONS: readonly OptionSpec[] = [
  ['--root <dir>', 'the tree to work in'],
  ['--suite <release>', "build for another Debian release than the host's"],
  ['--arch <arch>', 'build for another architecture'],
  ['--refresh', 'check the build root for updates now'],
  ['--offline', 'use no network at all'],
  ['--timeout <time>', 'end a build that takes longer, such as 30m'],
  ['-y, --yes', 'install missing host tools without asking'],
  ['-v, --verbose', 'stream the whole log'],
];

export const EXAMPLES = [
  'buildswirl swirls/hello                      build a package',
  'buildswirl new https://example.org/foo-1.0.tar.gz',
  'buildswirl myswirls/foo checksum             record its downloads',
  'DEBUG_SOURCE=1 buildswirl myswirls/foo       look at the prepared source',
  'buildswirl deploy user                       let apt see the repository',
  'buildswirl ./list                            build a directory named like a command',
];

const cleanable = ['roots', 'layers', 'trees', 'ccache', 'debs', 'downloads', 'distfiles', 'logs', 'all'];
const json: OptionSpec = ['--json', 'print JSON'];
const dryRun: OptionSpec = ['-n, --dry-run', 'only say what would be done'];

export const COMMANDS: readonly CommandSpec[] = [
  {
    usage: 'build <dir...>',
    summary: 'build swirls and publish their packages (the default)',
    examples: ['buildswirl build swirls/hello swirls/jo', 'buildswirl --suite trixie --arch i386 swirls/hello'],
    load: async () => (await import('./build.js')).build,
  },
  {
    usage: 'checksum <dir>',
    summary: "download a swirl's files and write its checksum file",
    load: async () => (await import('./checksum.js')).checksum,
  },
  {
    usage: 'new <url> [dir]',
    summary: 'write a swirl for a download or a git repository',
    options: [
      ['--prebuilt', "take upstream's ready-made files, also from a project's or a release's page"],
      ['--build', "go on as 'fix' does, to a package that works"],
    ],
    examples: [
      'buildswirl new --prebuilt https://example.org/ada/foo',
      'buildswirl new https://example.org/foo-1.0.tar.gz',
      "buildswirl new 'git+https://example.org/foo.git#tag=v1.0'",
    ],
    load: async () => (await import('./new.js')).newSwirl,
  },
  {
    usage: 'fix [dir]',
    summary: 'build and try a swirl, and edit it until its package works',
    load: async () => (await import('./fix.js')).fix,
  },
  {
    usage: 'lint [dir...]',
    summary: 'check swirls without building them',
    options: [
      ['--packages', "also give the checks' and lintian's findings on the built packages"],
      ['--strict', 'fail on warnings too'],
      json,
    ],
    load: async () => (await import('./lint.js')).lint,
  },
  {
    usage: 'outdated [dir...]',
    summary: 'look for newer upstream releases',
    options: [json],
    load: async () => (await import('./outdated.js')).outdated,
  },
  {
    usage: 'bump <dir> [version]',
    summary: 'move a swirl to a version (by default the newest)',
    load: async () => (await import('./bump.js')).bump,
  },
  {
    usage: 'test <dir...>',
    summary: 'install, upgrade, test and purge in a minimal root',
    load: async () => (await import('./verify.js')).test,
  },
  {
    usage: 'reproduce <dir...>',
    summary: 'rebuild, and compare with the repository',
    load: async () => (await import('./verify.js')).reproduce,
  },
  {
    usage: 'masstest [dir...]',
    summary: 'rebuild every swirl, in dependency order',
    options: [
      ['-j, --jobs <count>', 'how many swirls to build side by side'],
      ['--fail-fast', 'stop everything at the first failure'],
      ['--missing', 'build only what is not in the repository'],
      ['--since <ref>', 'build what changed in git, and its dependents'],
      ['--test', "also run 'buildswirl test' on each"],
      ['--report <dir>', 'where the reports go (default: logs/masstest)'],
      ['--shard <k/n>', 'take the k-th of n shares'],
      ['--hosts <file>', 'send shards to the ssh hosts in this file'],
      dryRun,
    ],
    examples: ['buildswirl masstest --jobs 4 --missing', 'buildswirl masstest --since origin/main --shard 1/4 --test'],
    load: async () => (await import('./masstest.js')).masstest,
  },
  {
    usage: 'list [dir...]',
    summary: 'list swirls and their state',
    options: [json],
    load: async () => (await import('./inventory.js')).list,
  },
  {
    usage: 'info <dir>',
    summary: 'show one swirl',
    options: [json],
    load: async () => (await import('./inventory.js')).info,
  },
  {
    usage: 'graph [dir...]',
    summary: 'print which swirls need which',
    options: [['--dot', 'print DOT, for Graphviz']],
    examples: ['buildswirl graph --dot | dot -Tsvg >swirls.svg'],
    load: async () => (await import('./inventory.js')).graph,
  },
  {
    usage: 'repoupdate [dir]',
    summary: "bring a repository's index up to date with its files",
    load: async () => (await import('./repo.js')).repoupdate,
  },
  {
    usage: 'repo',
    summary: 'list, add, remove, prune or sign packages',
    examples: ['buildswirl repo remove hello=2.10+swirl1', 'buildswirl repo prune --keep 2 --dry-run'],
    commands: [
      {
        usage: 'list [name...]',
        summary: 'list the packages',
        options: [json],
        load: async () => (await import('./repo.js')).list,
      },
      {
        usage: 'add <path...>',
        summary: "add .deb files, or another repository's",
        options: [dryRun],
        load: async () => (await import('./repo.js')).add,
      },
      {
        usage: 'remove <package...>',
        summary: 'remove NAME or NAME=VERSION',
        options: [dryRun],
        load: async () => (await import('./repo.js')).remove,
      },
      {
        usage: 'prune',
        summary: 'remove old versions',
        options: [['--keep <count>', 'how many versions of each package to keep'], dryRun],
        load: async () => (await import('./repo.js')).prune,
      },
      {
        usage: 'sign',
        summary: 'sign the repository from now on',
        options: [['--key <id>', 'use this GnuPG key instead of making one']],
        load: async () => (await import('./repo.js')).sign,
      },
    ],
  },
  {
    usage: 'deploy [role]',
    choices: ['user', 'builder'],
    summary: "add the repository to apt ('user'), and prepare to build too ('builder')",
    options: [
      ['--url <url>', 'use a copy of the repository that is served there'],
      ['--remove', 'take the repository out of apt again'],
      ['--check', 'report what this machine lacks for building'],
    ],
    examples: ['buildswirl deploy builder', 'buildswirl deploy user --url http://build-host/repository/'],
    load: async () => (await import('./deploy.js')).deploy,
  },
  {
    usage: 'cache',
    summary: 'show what is cached, and its size',
    options: [json],
    load: async () => (await import('./cache.js')).cache,
  },
  {
    usage: 'clean [what...]',
    choices: cleanable,
    summary: 'free roots, layers, trees, ccache, debs, downloads, distfiles, logs or all',
    options: [...cleanable.map((name): OptionSpec => [`--${name}`, `the same as naming '${name}'`]), dryRun],
    examples: ['buildswirl clean layers logs'],
    load: async () => (await import('./cache.js')).clean,
  },
  {
    usage: 'mkpatch <name>',
    summary: 'in the DEBUG_SOURCE shell: save the edits as a patch',
    load: async () => (await import('./mkpatch.js')).mkpatch,
  },
  {
    usage: 'completion <shell>',
    summary: 'print a completion script for bash, zsh or fish',
    choices: ['bash', 'zsh', 'fish'],
    load: async () => (await import('./completion.js')).completion,
  },
];
