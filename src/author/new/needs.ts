import { basename } from 'node:path';
import * as z from 'zod/mini';
import { cmakeNeeds, type Need } from '../../apt/contents.js';
import { distributionName, readToml } from '../../packaging/python-project.js';
import type { SourceFiles } from '../../packaging/source-files.js';

/** Something that the build files look for. The first of `options` that Debian has is taken. */
export interface Wish {
  options: Need[];
  required: boolean;
}

const wish = (kind: Need['kind'], name: string, required: boolean): Wish => ({ options: [{ kind, name }], required });
const all = (pattern: RegExp, text: string): string[][] =>
  [...text.matchAll(pattern)].map((match) => match.slice(1).map((group) => group ?? ''));
const words = (text = ''): string[] =>
  text
    .split(/[\s[\]"']+/)
    .map((word) => word.replace(/[<>=].*/, ''))
    .filter((word) => /^[A-Za-z][\w+./-]*$/.test(word));
const withoutComments = (text: string): string => text.replace(/(^|\s)(#|dnl\b).*/gm, '').replaceAll('\\\n', ' ');

function autoconf(text: string): Wish[] {
  // A check is vital if the code right after it gives up.
  const calls = (macro: string): { args: string[]; vital: boolean }[] =>
    all(new RegExp(String.raw`\b${macro}\((?=([^)]*\)?[^\n]*))`, 'g'), text).map(([call = '']) => ({
      args: call.split(/[,)]/),
      vital: /AC_MSG_(ERROR|FAILURE)/.test(call),
    }));
  return [
    ...calls('PKG_CHECK_MODULES').flatMap(({ args, vital }) =>
      words(args[1]).map((name) => wish('pkg-config module', name, vital || args.length < 4)),
    ),
    ...calls('AC_CHECK_LIB').flatMap(({ args, vital }) => words(args[0]).map((name) => wish('library', name, vital))),
    ...calls('AC_SEARCH_LIBS').map(({ args, vital }) => ({
      options: words(args[1]).map((name): Need => ({ kind: 'library', name })),
      required: vital,
    })),
    ...calls('AC_CHECK_HEADERS?')
      .filter(({ vital }) => vital)
      .flatMap(({ args }) => words(args[0]).map((name) => wish('header', name, true))),
    ...calls('(?:AC_(?:CHECK|PATH)_PROGS?|AM_MISSING_PROG)').flatMap(({ args, vital }) =>
      words(args[1])
        .slice(0, 1)
        .map((name) => wish('command', name, vital)),
    ),
    ...(/AC_PROG_YACC/.test(text) ? [wish('command', 'bison', true)] : []),
    ...(/A[CM]_PROG_LEX/.test(text) ? [wish('command', 'flex', true)] : []),
    ...(/AM_PATH_PYTHON/.test(text) ? [wish('command', 'python3', true)] : []),
    ...(/WITH_CURSES/.test(text) ? [wish('library', 'ncurses', true)] : []),
  ];
}

function cmake(text: string): Wish[] {
  const calls = (command: string): { names: string[]; required: boolean }[] =>
    all(new RegExp(String.raw`\b${command}\s*\(([^)]*)\)`, 'gi'), text).map(([args = '']) => ({
      names: words(args).filter((word, index) => index === 0 || !/^[A-Z_]+$/.test(word)),
      required: args.includes('REQUIRED'),
    }));
  return [
    ...calls('find_package').flatMap(({ names: [name], required }): Wish[] =>
      name && !/^(Threads|Git|OpenMP)$/.test(name)
        ? [{ options: [{ kind: 'CMake package', name }, ...cmakeNeeds(name)], required }]
        : [],
    ),
    ...calls('pkg_(?:check_modules|search_module)').flatMap(({ names, required }) =>
      names.slice(1).map((name) => wish('pkg-config module', name, required)),
    ),
    ...calls('find_library').flatMap(({ names, required }) =>
      names.slice(1, 2).map((name) => wish('library', name, required)),
    ),
    ...calls('find_program').flatMap(({ names, required }) =>
      names.slice(1, 2).map((name) => wish('command', name, required)),
    ),
    ...all(/\bCOMMAND\s+([a-z][\w+-]*)\s/g, text).map(([name = '']) => wish('command', name, false)),
  ];
}

function meson(text: string): Wish[] {
  const kinds = { dependency: 'pkg-config module', find_library: 'library', find_program: 'command' } as const;
  return Object.entries(kinds).flatMap(([call, kind]) =>
    all(new RegExp(String.raw`(?<!\w)${call}\(\s*\[?'([\w+.-]+)'([^)]*)`, 'g'), text)
      .filter(([name]) => name !== 'threads')
      .map(([name = '', rest = '']) => wish(kind, name, !/required\s*:\s*(?!true)\S/.test(rest))),
  );
}

function makefile(text: string): Wish[] {
  return [
    ...all(/(?:pkg-config|pkgconf|PKG_?CONFIG[)}])[ \t]+(--[^`)|;&>\n]*)/g, text).flatMap(([args]) =>
      words(args).map((name) => wish('pkg-config module', name, true)),
    ),
    ...all(/(?:^|[\s="'])-l([A-Za-z][\w+.-]+)/gm, text).map(([name = '']) => wish('library', name, false)),
    ...all(/^\t[@-]*([a-z][\w+-]+)\s/gm, text).map(([name = '']) => wish('command', name, false)),
    ...(/_TEXINFOS\b/.test(text) ? [wish('command', 'makeinfo', false)] : []),
  ];
}

/** The system headers that a C file includes outside any #if but its own include guard. */
function includes(text: string): Wish[] {
  const directives = text.slice(Math.max(text.search(/^[ \t]*#/m), 0));
  let depth = /^\s*#\s*ifndef\s+(\w+)\s*#\s*define\s+\1\b/.test(directives) && /#\s*endif.*\s*$/.test(text) ? -1 : 0;
  return all(/^\s*#\s*(if|endif|include)\w*\s*(?:<([\w+./-]+\.h\w*)>)?/gm, text).flatMap(([directive, name]) => {
    depth += directive === 'if' ? 1 : directive === 'endif' ? -1 : 0;
    return name && depth <= 0 ? [wish('header', name, false)] : [];
  });
}

function python(source: SourceFiles): Wish[] {
  const declared = z
    .object({ project: z.object({ dependencies: z.array(z.string()) }) })
    .safeParse(readToml(source, 'pyproject.toml')).data?.project.dependencies;
  const inSetup = all(
    /['"]([^'"]+)['"]/g,
    /(?:install|setup)_requires\s*=\s*\[([^\]]*)\]/.exec(source.text('setup.py'))?.[1] ?? '',
  ).flat();
  const inConfig = /^install_requires\s*=(.*(?:\n[ \t]+.*)*)/m.exec(source.text('setup.cfg'))?.[1]?.split('\n') ?? [];
  return [...(declared ?? []), ...inSetup, ...inConfig]
    .flatMap((requirement) => distributionName(requirement) ?? [])
    .map((name) => wish('Python distribution', name, true));
}

const NOT_BUILT =
  /(^|\/)(tests?|examples?|samples?|contrib|bench\w*|fuzz\w*|win\w*|macos\w*|android|third.?party|vendor|subprojects|debian)\//i;

const scanners: [systems: RegExp, files: RegExp, scan: (text: string) => Wish[]][] = [
  [/autotools/, /^configure\.(ac|in)$/, (text) => autoconf(withoutComments(text))],
  [/autotools/, /^Makefile\.am$/, (text) => makefile(withoutComments(text))],
  [/CMake/, /^CMakeLists\.txt$/, (text) => cmake(withoutComments(text))],
  [/Meson/, /^meson\.build$/, (text) => meson(withoutComments(text))],
  [/Makefile|script/, /^((GNU)?[Mm]akefile(\.in)?|configure|.*\.mk)$/, (text) => makefile(withoutComments(text))],
  [/./, /\.(c|h|cc|cpp|cxx|hpp)$/, includes],
];

/** What a source needs, as far as reading it tells. */
export function findWishes(source: SourceFiles, files: readonly string[], system: string): Wish[] {
  const own = new Set(files.map((file) => basename(file).replace(/\.in$/, '')));
  const found = files
    .filter((file) => !NOT_BUILT.test(file))
    .flatMap((file) =>
      scanners
        .filter(([systems, names]) => systems.test(system) && names.test(basename(file)))
        .flatMap(([, , scan]) => scan(source.text(file))),
    );
  const wishes = [...found, ...(system === 'Python' ? python(source) : [])].filter(
    ({ options }) => options[0] && !own.has(basename(options[0].name)),
  );
  const unique = new Map<string, Wish>();
  for (const item of wishes.sort((a, b) => Number(b.required) - Number(a.required))) {
    if (!unique.has(JSON.stringify(item.options))) unique.set(JSON.stringify(item.options), item);
  }
  return [...unique.values()];
}
