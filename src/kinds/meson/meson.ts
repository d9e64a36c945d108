import { calledTools, compilersFor, headerWishes } from '../c-sources.js';
import { liveLines, namesOtherSystem, withLogic, type Syntax } from '../conditions.js';
import type { Kind, Wish } from '../kind.js';
import {
  allCaptures,
  allMatches,
  complaint,
  firstCapture,
  scanFiles,
  toolsIf,
  wish,
  withoutComments,
} from '../reading.js';
import type { SourceFiles } from '../source-files.js';
import { simpleToolchain } from '../toolchains.js';

const PROJECT_CALL = /^project\s*\(([^]*?)\)/m;
// meson_version: '>= 1.3.0'
const MINIMUM_VERSION = /\bmeson_version\s*:\s*'\s*>=?\s*(\d+(?:\.\d+)*)/;
const LOOK_UPS = { dependency: 'pkg-config module', find_library: 'library', find_program: 'command' } as const;
// required: false, or: required: get_option('x')
const OPTIONAL = /required\s*:\s*(?!true)\S/;

// gnome.post_install(update_desktop_database: true). Meson insists on these tools, though it then skips them for a package.
const POST_INSTALL = /\.post_install\(([^)]*)/g;
const CACHE_UPDATERS = {
  glib_compile_schemas: 'libglib2.0-bin',
  gio_querymodules: 'libglib2.0-bin',
  gtk_update_icon_cache: 'gtk-update-icon-cache',
  update_desktop_database: 'desktop-file-utils',
  update_mime_database: 'shared-mime-info',
};

const SYNTAX: Syntax = {
  opening: /^\s*if\s+(.*)/,
  alternative: /^\s*elif\s+(.*)/,
  otherwise: /^\s*else\s*$/,
  closing: /^\s*endif\b/,
};
// option('docs', type: 'boolean', value: false)
const OPTION_OFF = /\boption\(\s*'([\w-]+)'(?:'[^']*'|[^')])*?\bvalue\s*:\s*(?:false|'disabled')/g;

function wishesOfMeson(source: SourceFiles): Wish[] {
  const off = allCaptures(OPTION_OFF, withoutComments(source.text('meson.options', 'meson_options.txt')));
  const optionIn = (text: string): string =>
    firstCapture(/^get_option\('([\w-]+)'\)(?:\.(?:enabled|allowed)\(\))?$/, text) ?? '';
  const judge = withLogic((term) =>
    namesOtherSystem(term) ? term.includes('!=') : off.includes(optionIn(term)) ? false : undefined,
  );
  // A look-up that follows a disabled option is not made.
  const disabled = (line: string): boolean =>
    off.some((name) => new RegExp(String.raw`required\s*:\s*get_option\('${name}'\)`).test(line));
  return scanFiles(source, /^meson\.build$/, (text) => {
    const { sure, possible } = liveLines(text, SYNTAX, judge);
    return mesonWishes(
      `${sure}\n${possible}`
        .split('\n')
        .filter((line) => !disabled(line))
        .join('\n'),
    );
  });
}

function mesonWishes(text: string): Wish[] {
  return Object.entries(LOOK_UPS).flatMap(([call, kind]) =>
    // dependency('glib-2.0', version: '>= 2.40')
    allMatches(new RegExp(String.raw`(?<!\w)${call}\(\s*\[?'([\w+.-]+)'([^)]*)`, 'g'), text)
      .filter(([name]) => name !== 'threads')
      .map(([name = '', rest = '']) => wish(kind, name, !OPTIONAL.test(rest))),
  );
}

export const meson: Kind = {
  id: 'meson',
  name: 'Meson',
  fits: ({ source }) => source.has('meson.build'),
  isWrappedBy: (makefile, source) => source.has('meson.build') && /^\t.*\bmeson\b/im.test(makefile),
  facts(source) {
    const call = firstCapture(PROJECT_CALL, source.text('meson.build')) ?? '';
    return { name: firstCapture(/^'([^']+)'/, call), version: firstCapture(/\bversion\s*:\s*'([^']+)'/, call) };
  },
  wishes: (source) => [...wishesOfMeson(source), ...headerWishes(source)],
  plan({ source }) {
    const wraps = source
      .list('subprojects')
      .filter((name) => name.endsWith('.wrap'))
      .map((name) => source.text(`subprojects/${name}`));
    const fetchers = wraps.length > 0 ? ['ca-certificates', ...toolsIf(/^\[wrap-git\]/m, wraps.join('\n'), 'git')] : [];
    const updates = scanFiles(source, /^meson\.build$/, (text) => allCaptures(POST_INSTALL, text)).join('\n');
    const updaters = Object.entries(CACHE_UPDATERS).flatMap(([flag, tool]) => (updates.includes(flag) ? tool : []));
    // project('foo', ['c', 'vala'], version: '1')
    const declared = firstCapture(PROJECT_CALL, source.text('meson.build'))?.replace(/\w+\s*:[^]*/, '') ?? '';
    const compilers = compilersFor(allCaptures(/'([^']*)'/g, declared).slice(1));
    const tools = [
      'meson',
      ...compilers,
      ...calledTools(source, source.text('meson.build')),
      ...fetchers,
      ...new Set(updaters),
    ];
    return { tools, variables: { SWIRL_FETCHES: wraps.length > 0 ? ['yes'] : [] } };
  },
  toolchain: simpleToolchain('Meson', 'meson', '0.61', (source) =>
    firstCapture(MINIMUM_VERSION, withoutComments(source.text('meson.build'))),
  ),
  rules: ['debhelper.mk', 'meson/rules.mk'],
  debhelper: 'meson',
  complaints: [
    complaint('pkg-config module', /ERROR: Dependency "([^"]+)" not found/),
    complaint('library', /ERROR: .*library '([^']+)' not found/),
    complaint('command', /ERROR: Program '([^']+)' not found/),
    complaint('command', /ERROR: (?:Could not execute \w+ compiler:? "?|Unknown compiler\(s\): \[\[')([\w+-]+)/),
    complaint('command', /ERROR: (python3) not found/),
    complaint('Python module', /ERROR: python3? is missing modules: (\w+)/),
  ],
};
