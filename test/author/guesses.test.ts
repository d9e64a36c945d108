import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { editBytes, editVariable } from '../../src/author/editing.js';
import { callsIn } from '../../src/author/fix/script-commands.js';
import { documentedFacts } from '../../src/author/new/documentation.js';
import { kindNamed, wishesOf } from '../../src/kinds/kinds.js';
import { mirrorSettings } from '../../src/kinds/python/mirrors.js';
import { SourceFiles } from '../../src/kinds/source-files.js';
import { needsIn } from '../../src/pipeline/diagnosis/providers.js';
import { forgeLink } from '../../src/source/forges.js';
import { checkout, read, sh, temporaryDirectory, writeFiles } from '../support/tree.js';

const sourceOf = (files) => new SourceFiles(writeFiles(temporaryDirectory(), files));
/** Each with a ! if it is taken whatever it brings. */
const wishes = (kind, files) =>
  wishesOf(kindNamed(kind), sourceOf(files))
    .map(({ options, required, isLinked }) => options[0].name + (required || isLinked ? '!' : ''))
    .sort();

test("a Makefile's other systems, disabled options and maintainers' targets are left out", () => {
  const Makefile = `SOUND ?= 0
LIBS = -lcairo -lintl
ifeq ($(UNAME),Darwin)
LIBS += -liconv
else
LIBS += -ludev
endif
ifeq ($(SOUND),1)
LIBS += -lpulse
endif
ifdef X11
LIBS += -lX11
endif
all:
\tscdoc <a.scd
\tgit describe
lint:
\tsparse a.c

dist-zip: all
\tzip a.zip a

screenshot:
\tscrot a.png
`;
  expect(wishes('make', { Makefile })).toEqual(['X11', 'cairo!', 'scdoc', 'udev!']);
});

test('so are those of CMake and Meson', () => {
  const cmake = `option(WITH_QT "A window" OFF)
if(WIN32 OR APPLE)
  find_package(Wix REQUIRED)
elseif(WITH_QT)
  find_package(Qt6 REQUIRED)
else()
  find_package(ZLIB REQUIRED)
endif()
add_library(own a.c)
target_link_libraries(demo PRIVATE own boost_program_options)
`;
  expect(wishes('cmake', { 'CMakeLists.txt': cmake })).toEqual(['ZLIB!', 'boost_program_options!']);
  const meson = `if host_machine.system() == 'windows'
  dependency('gdi')
elif get_option('docs')
  find_program('sphinx-build')
endif
dependency('gtk4', required: get_option('gui'))
dependency('glib-2.0')
find_program('git', required: false)
`;
  const options = "option('docs', type: 'boolean', value: false)\noption('gui', type: 'feature', value: 'disabled')\n";
  expect(wishes('meson', { 'meson.build': meson, 'meson_options.txt': options })).toEqual(['glib-2.0!']);
});

test.each([
  ['meson', { 'meson.build': "project('d', ['c', 'vala'], default_options: ['objc'])" }, ['meson', 'valac']],
  ['cmake', { 'CMakeLists.txt': 'project(d DESCRIPTION "like Vala" LANGUAGES C Fortran)' }, ['cmake', 'gfortran']],
])('%s gets the compilers of the languages that a project declares', (kind, files, tools) =>
  expect(kindNamed(kind).plan({ source: sourceOf(files) }).tools).toEqual(tools),
);

test.each([
  [
    '# widget\n\n> Polish widgets from the command line\n\n## Installation\n\n```\nnpm install -g widget\n```\n',
    'Polish widgets from the command line',
  ],
  [
    'Special thanks to our sponsors:\n\n    make all now\n\n**widget** is a tool for polishing. It is fast.\n',
    'a tool for polishing.',
  ],
  ['<p align="center">\n    <b>Shiny widgets for everyone</b>\n</p>\n', 'Shiny widgets for everyone'],
  ['# widget: polish things quickly\n\nIt has many options to choose from.\n', 'polish things quickly'],
  ['The widget program is a polisher of things.\n', 'a polisher of things.'],
  ['Dull things are a nuisance.\n\nwidget is a polisher of things.\n', 'a polisher of things.'],
  ['# widget\n\n```sh\nwidget polish all things\n```\n\n## Install\n\nCopy the file somewhere.\n', undefined],
])('a description is prose about the program: %j', (readme, description) => {
  expect(documentedFacts(sourceOf({ 'README.md': readme }), 'widget')[1].description).toBe(description);
});

test("a manual's description loses its escapes", () => {
  const page = '.SH NAME\n\\fBwidget\\fP \\- polish \\f[I]all\\f[R] widgets\\&\n';
  expect(documentedFacts(sourceOf({ 'widget.1': page }), 'widget')[0].description).toBe('polish all widgets');
});

test('the commands that a script runs are read from it, less those that it only mentions or can do without', () => {
  const script = `#!/bin/bash
command -v fzf >/dev/null || die "no fzf"
# curl would do too
usage() { cat <<END
git status
END
}
echo "try: wget it"
if command -v xclip; then xclip -o; fi
case $1 in
tmux) pacman -S ;;
esac
names=$(LC_ALL=C jq . "$1" | column -t)
if git diff; then file /; fi
check() { have_it gpg; }
${'gpg -d a\n'.repeat(10)}`;
  const files = new Map([
    ['/usr/bin/widget', script],
    ['/usr/share/widget/release.sh', 'rsync a b\n'],
  ]);
  expect(callsIn(files, ['/usr/bin/widget'])).toEqual({
    plain: ['jq', 'column', 'git', 'file', 'gpg'],
    demanded: [{ name: 'fzf', isAtStart: true }],
  });
});

test.each(['FATAL: Failed to exec dmenu: No such file or directory', 'Error: spawn dmenu ENOENT'])(
  '%s names a command',
  (line) => expect(needsIn(line)).toEqual([{ kind: 'command', name: 'dmenu' }]),
);

test('a package.json whose program nothing makes is no Node.js project', () => {
  const fits = (files) =>
    kindNamed('node').fits({
      source: sourceOf({ 'package.json': '{"name":"a","bin":"bin/a"}', ...files }),
      name: 'a',
      isBare: true,
    });
  expect([fits({}), fits({ 'bin/a': '#!/bin/sh\n' })]).toEqual([false, true]);
});

test("pip's index in a directory is shared with the directory of its files", () => {
  const mirror = writeFiles(temporaryDirectory(), { 'simple/wax/index.html': '<a href="../../files/wax.whl">' });
  vi.stubEnv('PIP_INDEX_URL', `file://${mirror}/simple`);
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(mirrorSettings().directories).toEqual(expect.arrayContaining([`${mirror}/simple`, `${mirror}/files`]));
});

test("a lock file's word that a package is only for development counts only if it is true", () => {
  const packages = {
    '': { dependencies: { a: '1' } },
    'node_modules/a': { dependencies: { b: '1' } },
    'node_modules/b': { dev: true },
    'node_modules/c': { dev: true },
  };
  const cwd = writeFiles(temporaryDirectory(), { 'package-lock.json': JSON.stringify({ packages }) });
  sh([process.execPath, `${checkout}/src/kinds/node/mend-lock.cjs`], { cwd });
  expect(JSON.parse(read(cwd, 'package-lock.json')).packages).toEqual({ ...packages, 'node_modules/b': {} });
});

test.each([
  ['archive/refs/heads/release/next.tar.gz', { branch: 'release/next' }],
  ['archive/main.zip', { branch: 'main' }],
  ['archive/1a2b3c4.tar.gz', { commit: '1a2b3c4' }],
  ['archive/20240105.tar.gz', { tag: '20240105' }],
  ['archive/v1.0/widget-1.0.tar.gz', { tag: 'v1.0' }],
])("a forge's %s", (path, reference) => {
  expect(forgeLink(`https://example.org/ada/widget/${path}`)).toEqual({
    repository: 'https://example.org/ada/widget',
    ...reference,
  });
});

test('an edit adds its item and keeps the rest, however the variable is set', () => {
  const settings = [
    '',
    'LIST=a',
    'LIST="a" # why',
    "LIST='a'",
    'LIST="\n\ta\n"',
    'X=a\nLIST=$X',
    'true && LIST=a',
    'LIST=b\nLIST=a',
    'LIST="$(echo "a")"',
  ];
  fc.assert(
    fc.property(
      fc.constantFrom(...settings),
      fc.string({ unit: fc.constantFrom(...'b$`"\'\\;(é'), minLength: 1 }),
      (setting, add) => {
        const edited = editVariable(`# first\n${setting}\nLAST=z`, { variable: 'LIST', add });
        const items = sh(['dash', '-c', `${edited}\nprintf '%s ' "$LIST" "$LAST"`])
          .split(/[\s,]+/)
          .filter(Boolean);
        expect(items).toEqual([...(setting ? ['a'] : []), add, 'z']);
        expect(edited).toContain(setting.includes('#') ? '# why' : '# first');
      },
    ),
    { seed: 15, numRuns: 60 },
  );
});

test.each([
  ['if false; then\nLIST=a\nfi', 'b'],
  ['case x in y)\nLIST=a\n;; esac', 'b'],
  ['hook() {\nLIST=a\n}', 'b'],
  ['false &&\nLIST=a', 'b'],
  [': <<END\nLIST=a\nEND', 'b'],
  ['TEXT="do\nLIST=a\n"', 'b'],
])('an edit takes effect beside %j', (text, value) => {
  const edited = editVariable(text, { variable: 'LIST', add: 'b' });
  expect(sh(['dash', '-c', `${edited}\necho $LIST`]).replace(', ', '')).toBe(value);
});

test.each([
  ['if a; then b; elif c; then d; fi # do\nf() { :; }\nA="case"\nLIST=a', /\nLIST="a, b"$/],
  ['LIST=$X', /^LIST="\$X, b"$/],
  ['LIST="\n  a # voilà\n"', /^LIST="\n {2}a # voilà\n {2}b\n"$/],
])('%j is edited in place', (text, result) => {
  const edited = editBytes(Buffer.from(text), (bytes) => editVariable(bytes, { variable: 'LIST', add: 'b' }));
  expect(edited.toString()).toMatch(result);
});

test.each([
  ['configure.ac:26: error: possibly undefined macro: AX_PTHREAD', ['ax_pthread']],
  ['configure.ac:26: error: possibly undefined macro: AC_MSG_ERROR', []],
  ["./configure: line 6516: `AM_PATH_GTK_2_0(2.8)'", ['gtk-2.0']],
])('%s asks for the macro files %j', (line, names) => expect(needsIn(line).map(({ name }) => name)).toEqual(names));

test("a module's least version is no module, even as a macro", () =>
  expect(wishes('autotools', { 'configure.ac': 'PKG_CHECK_MODULES(A, [wax >= wax_version gio-2.0>=2 x11])' })).toEqual([
    'gio-2.0!',
    'wax!',
    'x11!',
  ]));
