import type { Need } from '../../apt/contents.js';
import { escapeRegExp } from '../../text/text.js';
import { calledTools, compilersFor, headerWishes } from '../c-sources.js';
import { liveLines, namesOtherSystem, withLogic, type Syntax } from '../conditions.js';
import type { Kind, Wish } from '../kind.js';
import {
  allCaptures,
  allMatches,
  complaint,
  firstCapture,
  namesIn,
  scanFiles,
  toolsIf,
  wish,
  withoutComments,
} from '../reading.js';
import type { SourceFiles } from '../source-files.js';
import { simpleToolchain } from '../toolchains.js';

// project(foo VERSION 1.0 DESCRIPTION "a (small) tool")
const PROJECT_CALL = /^\s*project\s*\(((?:"[^"]*"|[^)"])*)\)/im;
// add_custom_command(OUTPUT foo.1 COMMAND scdoc ...)
const CUSTOM_COMMAND = /\bCOMMAND\s+([a-z][\w+-]*)\s/g;
// cmake_minimum_required(VERSION 3.28...4.0)
const MINIMUM_VERSION = /cmake_minimum_required\s*\(\s*VERSION\s+"?(\d+(?:\.\d+)*)/i;
const FETCHES = /\b(FetchContent_Declare|CPMAddPackage)\s*\(/i;
// CMake itself finds these, or does without.
const BUILT_IN = /^(Threads|Git|OpenMP|Intl|Iconv|Backtrace)$/;

/** What a CMake `find_package(Name)` may be after, best guess first. */
function standIns(name: string): Need[] {
  const lower = name.toLowerCase().replace(/^pkgconfig$/, 'pkg-config');
  return [
    { kind: 'pkg-config module', name: lower },
    { kind: 'pkg-config module', name: `lib${lower}` },
    { kind: 'library', name: lower.replace(/^lib/, '') },
    { kind: 'command', name: lower },
  ];
}

function callsOf(command: string, text: string): { names: string[]; required: boolean }[] {
  return allCaptures(new RegExp(String.raw`\b${command}\s*\(([^)]*)\)`, 'gi'), text).map((args) => ({
    // After the first argument, words in capitals are keywords.
    names: namesIn(args).filter((word, index) => index === 0 || !/^[A-Z_]+$/.test(word)),
    required: args.includes('REQUIRED'),
  }));
}

const SYNTAX: Syntax = {
  opening: /^\s*if\s*\((.*?)\)?\s*$/i,
  alternative: /^\s*elseif\s*\((.*?)\)?\s*$/i,
  otherwise: /^\s*else\s*\(/i,
  closing: /^\s*endif\s*\(/i,
};
// option(WITH_FOO "Use foo" OFF)
const OPTION = /^\s*option\s*\(\s*(\w+)\s+"[^"]*"\s*(\w*)\s*\)/gim;

function wishesOfCMake(source: SourceFiles): Wish[] {
  const texts = scanFiles(source, /^CMakeLists\.txt$/, (text) => [text]);
  const all = texts.join('\n');
  const options = new Map(
    allMatches(OPTION, all).map(([name = '', value = '']) => [name, /^(ON|TRUE|YES|1)$/i.test(value)]),
  );
  const judge = withLogic((term) => {
    if (/^(UNIX|LINUX)$/.test(term)) return true;
    // The project may set an option itself, by what it finds.
    return namesOtherSystem(term)
      ? false
      : new RegExp(String.raw`\bset\s*\(\s*${escapeRegExp(term)}\s`, 'i').test(all)
        ? undefined
        : options.get(term);
  });
  const targets = new Set(callsOf('add_(?:library|executable)', all).map(({ names }) => names[0]));
  return texts.flatMap((text) => {
    const { sure, possible } = liveLines(text, SYNTAX, judge);
    // Whatever is neither a target nor a variable is a library of the system.
    const linked = callsOf('target_link_libraries', sure)
      .flatMap(({ names }) => names.slice(1))
      .filter((name) => /^[a-z][\w+-]*$/.test(name) && !targets.has(name) && !/^(debug|optimized|general)$/.test(name));
    return [
      ...cmakeWishes(`${sure}\n${possible}`),
      ...linked.map((name) => ({ ...wish('library', name, false), isLinked: true })),
    ];
  });
}

function cmakeWishes(text: string): Wish[] {
  const packages = callsOf('find_package', text).flatMap(({ names: [name], required }): Wish[] =>
    name && !BUILT_IN.test(name) ? [{ options: [{ kind: 'CMake package', name }, ...standIns(name)], required }] : [],
  );
  // The first argument of each is the variable to set.
  const found = (command: string, kind: Need['kind'], count: number): Wish[] =>
    callsOf(command, text).flatMap(({ names, required }) =>
      names.slice(1, 1 + count).map((name) => wish(kind, name, required)),
    );
  return [
    ...packages,
    ...found('pkg_(?:check_modules|search_module)', 'pkg-config module', Infinity),
    ...found('find_library', 'library', 1),
    ...found('find_program', 'command', 1),
    ...allCaptures(CUSTOM_COMMAND, text).map((name) => wish('command', name, false)),
  ];
}

export const cmake: Kind = {
  id: 'cmake',
  name: 'CMake',
  fits: ({ source }) => source.has('CMakeLists.txt'),
  isWrappedBy: (makefile, source) => source.has('CMakeLists.txt') && /^\t.*\bcmake\b/im.test(makefile),
  facts(source) {
    const call = firstCapture(PROJECT_CALL, source.text('CMakeLists.txt')) ?? '';
    return {
      name: firstCapture(/^"?([\w+.-]+)/, call),
      version: firstCapture(/\bVERSION\s+"?(\d[\w.]*)/, call),
      description: firstCapture(/\bDESCRIPTION\s+"([^"]+)"/, call),
      homepage: firstCapture(/\bHOMEPAGE_URL\s+"?([^"\s]+)/, call),
    };
  },
  wishes: (source) => [...wishesOfCMake(source), ...headerWishes(source)],
  plan({ source }) {
    const fetching = scanFiles(source, /^CMakeLists\.txt$|\.cmake$/, (text) => (FETCHES.test(text) ? [text] : [])).join(
      '\n',
    );
    const fetchers = fetching ? ['ca-certificates', ...toolsIf(/GIT_REPOSITORY|CPMAddPackage/i, fetching, 'git')] : [];
    const declared = firstCapture(PROJECT_CALL, source.text('CMakeLists.txt'))?.replace(/"[^"]*"/g, '""') ?? '';
    const compilers = compilersFor(declared.trim().split(/\s+/).slice(1));
    const tools = ['cmake', ...compilers, ...calledTools(source, source.text('CMakeLists.txt')), ...fetchers];
    return { tools, variables: { SWIRL_FETCHES: fetching ? ['yes'] : [] } };
  },
  toolchain: simpleToolchain('CMake', 'cmake', '3.22', (source) =>
    firstCapture(MINIMUM_VERSION, withoutComments(source.text('CMakeLists.txt'))),
  ),
  rules: ['debhelper.mk', 'cmake/rules.mk'],
  debhelper: 'cmake',
  complaints: [
    complaint('CMake package', /package configuration file provided by "([^"]+)"/),
    // CMake's own Find modules name no file, but usually have a pkg-config module's or a command's name.
    { pattern: /CMake Error.*\n\s*Could NOT find (\w+)/, needs: standIns },
    {
      pattern: /No CMAKE_(\w+)_COMPILER could be found/,
      needs: (language) => compilersFor([language]).map((name) => ({ kind: 'command', name })),
    },
  ],
};
