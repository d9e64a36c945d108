import type { CommandSpec, OptionSpec } from './command-spec.js';

export const GLOBAL_OPTIONS: readonly OptionSpec[] = [
  ['--root <dir>', 'the tree to work in'],
  ['--suite <release>', "build for another Debian release than the host's"],
  ['--arch <arch>', 'build for another architecture'],
  ['--refresh', 'check the build root for updates now'],
  ['--offline', 'use no network at all'],
  ['--timeout <time>', 'end a build that takes longer, such as 30m'],
  ['-y, --yes', 'go on without asking, and install missing host tools'],
  ['-v, --verbose', 'stream the whole log'],
];

export const EXAMPLES = [
  'buildswirl install https://example.org/foo-1.0.tar.gz',
  'buildswirl upgrade                           take every new release',
  'buildswirl swirls/hello                      only build a package',
  'DEBUG_SOURCE=1 buildswirl myswirls/foo       look at the prepared source',
  'buildswirl ./list                            build a directory named like a command',
];

const cleanable = ['roots', 'layers', 'trees', 'ccache', 'debs', 'downloads', 'distfiles', 'logs', 'all'];
const json: OptionSpec = ['--json', 'print JSON'];
const jobs: OptionSpec = ['-j, --jobs <count>', 'how many swirls to build side by side'];
const dryRun: OptionSpec = ['-n, --dry-run', 'only say what would be done'];

const GROUPS: Record<string, readonly CommandSpec[]> = {
  'Everyday commands:': [
    {
      usage: 'install [what...]',
      summary: 'build if need be, and install: a name, NAME=VERSION, a swirl or a URL',
      options: [['--prebuilt', "for a URL, take upstream's ready-made files"]],
      examples: [
        'buildswirl install https://example.org/foo-1.0.tar.gz',
        'buildswirl install hello jo',
        'buildswirl install foo=1.0',
      ],
      takes: 'names',
      isLatecomer: true,
      load: async () => (await import('./install.js')).install,
    },
    {
      usage: 'upgrade [name...]',
      summary: 'move what is installed to its newest release, and rebuild what needs it',
      options: [
        jobs,
        ['--no-install', 'upgrade all that the repository has, and leave this machine alone'],
        dryRun,
        ['--json', 'only print the plan, as JSON'],
      ],
      examples: ['buildswirl upgrade --dry-run', 'buildswirl upgrade --yes --jobs 2'],
      takes: 'names',
      isLatecomer: true,
      load: async () => (await import('./upgrade.js')).upgrade,
    },
    {
      usage: 'remove [name...]',
      summary: 'remove installed packages',
      options: [['--purge', 'remove their configuration too']],
      takes: 'names',
      isLatecomer: true,
      load: async () => (await import('./remove.js')).remove,
    },
    {
      usage: 'search [word...]',
      summary: 'find swirls by name or description',
      options: [json],
      isLatecomer: true,
      load: async () => (await import('./search.js')).search,
    },
    {
      usage: 'list [dir...]',
      summary: 'list swirls, their state and what is installed',
      options: [json],
      takes: 'directories',
      load: async () => (await import('./list.js')).list,
    },
  ],
  'Writing and building swirls:': [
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
      usage: 'build <dir...>',
      summary: 'build swirls and publish their packages (the default)',
      examples: ['buildswirl build swirls/hello swirls/jo', 'buildswirl --suite trixie --arch i386 swirls/hello'],
      takes: 'directories',
      load: async () => (await import('./build.js')).build,
    },
    {
      usage: 'fix [dir]',
      summary: 'build and try a swirl, and edit it until its package works',
      takes: 'directories',
      isLatecomer: true,
      load: async () => (await import('./fix.js')).fix,
    },
    {
      usage: 'checksum <dir>',
      summary: "download a swirl's files and write its checksum file",
      takes: 'directories',
      load: async () => (await import('./checksum.js')).checksum,
    },
    {
      usage: 'lint [dir...]',
      summary: 'check swirls without building them',
      options: [
        ['--packages', "also give the checks' and lintian's findings on the built packages"],
        ['--strict', 'fail on warnings too'],
        json,
      ],
      takes: 'directories',
      load: async () => (await import('./lint.js')).lint,
    },
    {
      usage: 'test <dir...>',
      summary: 'install, upgrade, test and purge in a minimal root',
      takes: 'directories',
      load: async () => (await import('./verify.js')).test,
    },
    {
      usage: 'reproduce <dir...>',
      summary: 'rebuild, and compare with the repository',
      takes: 'directories',
      load: async () => (await import('./verify.js')).reproduce,
    },
    {
      usage: 'outdated [dir...]',
      summary: 'look for newer upstream releases',
      options: [json],
      takes: 'directories',
      load: async () => (await import('./outdated.js')).outdated,
    },
    {
      usage: 'bump <dir> [version]',
      summary: 'move a swirl to a version (by default the newest)',
      takes: 'directories',
      load: async () => (await import('./bump.js')).bump,
    },
    {
      usage: 'mkpatch <name>',
      summary: 'in the DEBUG_SOURCE shell: save the edits as a patch',
      load: async () => (await import('./mkpatch.js')).mkpatch,
    },
    {
      usage: 'info <dir>',
      summary: 'show one swirl',
      options: [json],
      takes: 'directories',
      load: async () => (await import('./inventory.js')).info,
    },
  ],
  'A whole tree and its repository:': [
    {
      usage: 'masstest [dir...]',
      summary: 'rebuild every swirl, in dependency order',
      options: [
        jobs,
        ['--fail-fast', 'stop everything at the first failure'],
        ['--missing', 'build only what is not in the repository'],
        ['--stale', 'build only that, and what needs a rebuild'],
        ['--since <ref>', 'build what changed in git, and its dependents'],
        ['--test', "also run 'buildswirl test' on each"],
        ['--report <dir>', 'where the reports go (default: logs/masstest)'],
        ['--shard <k/n>', 'take the k-th of n shares'],
        ['--hosts <file>', 'send shards to the ssh hosts in this file'],
        dryRun,
      ],
      examples: [
        'buildswirl masstest --jobs 4 --missing',
        'buildswirl masstest --since origin/main --shard 1/4 --test',
      ],
      takes: 'directories',
      load: async () => (await import('./masstest.js')).masstest,
    },
    {
      usage: 'graph [dir...]',
      summary: 'print which swirls need which',
      options: [['--dot', 'print DOT, for Graphviz']],
      examples: ['buildswirl graph --dot | dot -Tsvg >swirls.svg'],
      takes: 'directories',
      load: async () => (await import('./inventory.js')).graph,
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
      usage: 'repoupdate [dir]',
      summary: "bring a repository's index up to date with its files",
      load: async () => (await import('./repo.js')).repoupdate,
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
  ],
  'Other commands:': [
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
      usage: 'completion <shell>',
      summary: 'print a completion script for bash, zsh or fish',
      choices: ['bash', 'zsh', 'fish'],
      load: async () => (await import('./completion.js')).completion,
    },
  ],
};

export const COMMANDS: readonly CommandSpec[] = Object.entries(GROUPS).flatMap(([group, specs]) =>
  specs.map((spec) => ({ ...spec, group })),
);
