import type { Complaint, Wish } from './kind.js';
import { allMatches, builtFiles, complaint, toolsIf, wish } from './reading.js';
import { SourceFiles } from './source-files.js';

// What all ways of building C and C++ have in common.

// #include <zlib.h>, #ifdef WIN32, #endif
const DIRECTIVE = /^\s*#\s*(if|endif|include)\w*\s*(?:<([\w+./-]+\.h\w*)>)?/gm;
// #ifndef FOO_H, then #define FOO_H
const INCLUDE_GUARD = /^\s*#\s*ifndef\s+(\w+)\s*#\s*define\s+\1\b/;
const CALLS_PKG_CONFIG = /pkg-config|pkgconf|PKG_(CHECK|PROG)|pkg_(check|search)_module|\bdependency\(/;

/** The system headers that a C file includes outside any #if but its own include guard. */
function includes(text: string): Wish[] {
  const directives = text.slice(Math.max(text.search(/^[ \t]*#/m), 0));
  let depth = INCLUDE_GUARD.test(directives) && /#\s*endif.*\s*$/.test(text) ? -1 : 0;
  return allMatches(DIRECTIVE, text).flatMap(([directive, name]) => {
    depth += directive === 'if' ? 1 : directive === 'endif' ? -1 : 0;
    return name && depth <= 0 ? [wish('header', name, false)] : [];
  });
}

export function headerWishes(source: SourceFiles): Wish[] {
  return builtFiles(source, /\.(c|h|cc|cpp|cxx|hpp)$/).flatMap((file) => includes(source.text(file)));
}

/** A C project may keep a go.mod for its tests alone. */
function hasGoProgram(source: SourceFiles): boolean {
  const isProgram = (file: string): boolean => !file.endsWith('_test.go') && /^package main\b/m.test(source.text(file));
  return source.has('go.mod') && builtFiles(source, /\.go$/).some(isProgram);
}

// By the names that Meson and CMake have for the languages.
const COMPILERS: Record<string, string> = {
  vala: 'valac',
  fortran: 'gfortran',
  d: 'gdc',
  nasm: 'nasm',
  asm_nasm: 'nasm',
  cython: 'cython3',
  objc: 'gobjc',
};

/** The compilers that the words of a project's declaration call for, beyond those for C and C++. */
export function compilersFor(languages: readonly string[]): string[] {
  return Object.entries(COMPILERS).flatMap(([language, tool]) =>
    languages.some((word) => word.toLowerCase() === language) ? tool : [],
  );
}

/** The compilers and helpers that a general-purpose build file calls. */
export function calledTools(source: SourceFiles, text: string): string[] {
  return [
    ...toolsIf(CALLS_PKG_CONFIG, text, 'pkgconf'),
    ...(hasGoProgram(source) ? toolsIf(/\bgo\b/i, text, 'golang-go', 'ca-certificates') : []),
    ...(source.has('Cargo.toml') ? toolsIf(/cargo/i, text, 'cargo', 'ca-certificates') : []),
  ];
}

/** Those of compilers, linkers, pkg-config, shells and Perl, which any build may call. */
export const COMMON_COMPLAINTS: readonly Complaint[] = [
  complaint('header', /fatal error: '?([\w+./-]+\.h\w*)(?:: No such file|' file not found)/),
  complaint('header', /(?:error|ERROR):.*?([\w+/-]+\.h)\b.*(?:not found|missing|required|not usable)/),
  complaint('header', /(?:error|ERROR):.*(?:not find|missing|required|need).*?([\w+/-]+\.h)\b/i),
  complaint('pkg-config module', /No package '([^']+)' found/),
  complaint('pkg-config module', /Package '([^']+)',.* not found/),
  complaint('pkg-config module', /Package (\S+) was not found in the pkg-config search path/),
  complaint('library', /cannot find -l([\w+.-]+?):?(?:\s|$)/),
  complaint('library', /error: cannot find library lib([\w+.-]+?)\.so/),
  complaint('command', /(?:: (?:line )?\d+|^\S*sh): ([\w+.-]+): (?:command )?not found/m),
  complaint('command', /FileNotFoundError: .*No such file or directory: '([a-z][\w+-]+)'$/m),
  complaint('command', /exec: "([\w+.-]+)": executable file not found/),
  complaint(
    'command',
    /(?:[Ff]ailed to|[Cc]annot|[Cc]ould not) (?:exec\w*|run|spawn) ['"`]?([a-z][\w+-]+)['"`]?: No such file/,
  ),
  complaint('command', /\bspawn(?:Sync)? ([a-z][\w+-]+) ENOENT/),
  complaint('command', /Can't exec "([\w+.-]+)"/),
  complaint(
    'command',
    /configure: error: (?:\*+ )?[`'"]?((?!lib(?!tool))[a-z][\w+-]+)[`'"]? (?:is required|not found|is missing|was not found)/,
  ),
  complaint('shared library', /(lib[\w+.-]+\.so[\d.]*): cannot open shared object file/),
  complaint('Ruby library', /cannot load such file -- ([\w/-]+)/),
  complaint('Lua module', /module '([\w.]+)' not found:/),
  complaint('GObject namespace', /Namespace (\w+) not available/),
  complaint('command', /env: .([\w+.-]+).: No such file/),
  complaint('Perl module', /Can't locate \S+ in @INC \(you may need to install the (\S+) module/),
];
