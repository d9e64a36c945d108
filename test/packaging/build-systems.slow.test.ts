import fs from 'node:fs';
import { expect, test } from 'vitest';
import { MAIN_C, PLAIN_C } from '../support/programs.js';
import { debField, filesIn, sh, Tree, unpack } from '../support/tree.js';

const AUTOTOOLS = {
  'demo.c': MAIN_C,
  'configure.ac':
    'AC_INIT([demo],[1.0])\nAM_INIT_AUTOMAKE([foreign])\nAC_PROG_CC\nAC_DEFINE_UNQUOTED([GREETING],["$with_greeting"])\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n',
  'Makefile.am': 'bin_PROGRAMS = demo\n',
};
const CONFIGURE = `#!/bin/sh
for a; do case $a in --prefix=*) prefix=\${a#*=} ;; *) echo "unknown option $a"; exit 1 ;; esac; done
printf 'demo: demo.c\\ninstall:\\n\\tinstall -D demo $(DESTDIR)%s/bin/demo\\n' "$prefix" >Makefile\n`;
const PYTHON = { 'demo.py': 'def main():\n    print("it works")\n' };

async function build(upstream, extra = '', files = {}) {
  const tree = new Tree();
  const output = await tree.succeed([tree.sourceSwirl('demo', upstream, extra, files)]);
  const root = unpack(tree.deb('demo'));
  return { tree, root, output, files: filesIn(root).filter((name) => !name.startsWith('usr/share/doc/')) };
}

test.each([
  ['autotools without configure, and CONFIGURE_ARGS', AUTOTOOLS, `CONFIGURE_ARGS='--with-greeting="it works"'`],
  [
    'autotools whose autoreconf fails',
    {
      'demo.c': PLAIN_C,
      'configure.ac': 'm4_fatal(no)',
      configure: CONFIGURE.replace('echo "unknown option $a"; exit 1', ':'),
    },
    '',
  ],
  ['a hand-written configure', { 'demo.c': PLAIN_C, configure: CONFIGURE }, ''],
  [
    'CMake',
    {
      'demo.c': PLAIN_C,
      'CMakeLists.txt':
        'cmake_minimum_required(VERSION 3.10)\nproject(demo C)\nadd_executable(demo demo.c)\ninstall(TARGETS demo)\n',
    },
    '',
  ],
  [
    'Meson',
    { 'demo.c': PLAIN_C, 'meson.build': "project('demo', 'c')\nexecutable('demo', 'demo.c', install: true)\n" },
    '',
  ],
  [
    'a Makefile that hard-codes /usr/local and an owner',
    {
      'demo.c': PLAIN_C,
      Makefile: 'demo: demo.c\ninstall:\n\tinstall -o root demo $(DESTDIR)/usr/local/bin\ncheck:\n\tfalse\n',
    },
    'OPTIONS=nocheck',
  ],
  [
    'a Makefile without DESTDIR',
    { 'demo.c': PLAIN_C, Makefile: 'demo: demo.c\ninstall:\n\tcp demo /usr/local/bin/\n' },
    '',
  ],
  [
    'a Makefile whose DESTDIR is the program directory',
    {
      'demo.c': PLAIN_C,
      Makefile: 'PREFIX=/usr/local\nDESTDIR=${PREFIX}/bin\ndemo: demo.c\ninstall:\n\tinstall demo $(DESTDIR)/demo\n',
    },
    '',
  ],
  [
    'Go modules',
    {
      'go.mod': 'module example.org/demo\ngo 1.19\n',
      'cmd/demo/main.go': 'package main\nimport "os"\nfunc main() { os.Stdout.WriteString("it works") }\n',
    },
    '',
  ],
  [
    'Cargo',
    {
      'Cargo.toml': '[package]\nname = "demo"\nversion = "1.0.0"\n',
      'src/main.rs': 'fn main() { println!("it works"); }\n',
    },
    '',
  ],
])('%s', async (_, upstream, extra) => {
  const { root, files } = await build(upstream, extra);
  expect(files).toEqual(['usr/bin/demo']);
  expect(sh([`${root}/usr/bin/demo`])).toBe('it works');
});

test('a Makefile that defaults to /usr/local is built for /usr, and MAKE_ARGS stay text', async () => {
  const upstream = {
    'config.mk': 'PREFIX = /usr/local\nMANDIR = $(PREFIX)/man\n',
    Makefile:
      'include config.mk\nexport NOTE\nall:\n\techo "$(PREFIX) $$NOTE" >demo\ninstall:\n\tinstall -D demo $(DESTDIR)$(PREFIX)/bin/demo\n\tinstall -Dm644 demo $(DESTDIR)$(MANDIR)/man1/demo.1\n',
  };
  const { root, files } = await build(upstream, `MAKE_ARGS="NOTE='a #b; \\\`c\\\` \\"d\\"'"`);
  expect(files).toEqual(['usr/bin/demo', 'usr/share/man/man1/demo.1.gz']);
  expect(fs.readFileSync(`${root}/usr/bin/demo`, 'utf8')).toBe('/usr a #b; `c` "d"\n');
});

test.each([
  [
    'pyproject.toml',
    '[build-system]\nrequires = ["setuptools>=61"]\nbuild-backend = "setuptools.build_meta"\n[project]\nname = "demo"\nversion = "1.0"\n[project.scripts]\ndemo = "demo:main"\n',
  ],
  [
    'setup.py',
    'from setuptools import setup\nsetup(name="demo", version="1.0", py_modules=["demo"], tests_require=["pytest"], entry_points={"console_scripts": ["demo=demo:main"]})\n',
  ],
])('Python with %s, and no test to run', async (name, text) => {
  const { tree, files } = await build({ ...PYTHON, [name]: text });
  expect(files).toEqual(expect.arrayContaining(['usr/bin/demo', 'usr/lib/python3/dist-packages/demo.py']));
  expect(debField(tree.deb('demo'), 'Depends')).toContain('python3');
});

test('a Python test that fails stops the build', async () => {
  const upstream = {
    ...PYTHON,
    'setup.py': 'from setuptools import setup\nsetup(name="demo", py_modules=["demo"], tests_require=["pytest"])\n',
    'tests/test_demo.py': 'def test_demo():\n    assert 1 == 2\n',
  };
  const tree = new Tree();
  expect(await tree.fail([tree.sourceSwirl('demo', upstream)])).toMatch(/1 failed[^]*OPTIONS=nocheck/);
});

test('with nostrip, a prebuilt binary is packaged untouched', async () => {
  const binary = fs.readFileSync('/usr/bin/true');
  const { tree, root } = await build({ demo: binary }, 'OPTIONS=nostrip', { 'debian/install': 'demo usr/bin\n' });
  expect(fs.readFileSync(`${root}/usr/bin/demo`).equals(binary)).toBe(true);
  expect(debField(tree.deb('demo'), 'Depends')).toContain('libc6');
});
