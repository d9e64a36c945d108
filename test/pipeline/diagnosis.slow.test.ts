import fs from 'node:fs';
import { expect, test } from 'vitest';
import { installing } from '../support/findings.js';
import { MAKE_PROJECT, PLAIN_C } from '../support/programs.js';
import { Tree } from '../support/tree.js';

const hintOf = (output) => output.slice(output.indexOf('did not build')).replace(/^ {2}(\||Log:).*\n?/gm, '');

test.each([
  [
    'a submodule, and not a package that has such a header',
    { ...MAKE_PROJECT, '.gitmodules': '[submodule "lib"]\n\tpath = lib\n', 'demo.c': '#include "lib/util.h"\n' },
    /lacks the git submodule lib/,
  ],
  [
    'the error, and not a harmless "not found" before it',
    { 'demo.c': 'int main(void) { return oops; }\n', Makefile: 'all:\n\t-bison --version\n\t$(CC) -o demo demo.c\n' },
    /opens a shell/,
  ],
  [
    'no command that the build did without',
    { Makefile: 'all:\n\t@clang-format -i a || :; git describe || :; echo bad table; false\n' },
    /^did not build\n.*opens a shell/,
  ],
  [
    'a library that is too old',
    { Makefile: 'all:\n\t@echo "Requested \'zlib >= 9.1\' but version of zlib is 1.2"; false\n' },
    /needs zlib 9\.1 or later/,
  ],
  [
    "a library's newer interface, and not a submodule that is named like the project",
    {
      ...MAKE_PROJECT,
      '.gitmodules': '[submodule "a"]\n\tpath = example/broken\n',
      'demo.c': '#include <time.h>\nstruct tm t = { .tm_era = 1 };\n',
    },
    /another version of the library that defines tm/,
  ],
  [
    'tests that want a display',
    { Makefile: 'all:\ncheck:\n\t@echo cannot open display; false\n' },
    /nocheck.*want a display/,
  ],
])('the hint names %s', async (_, upstream, hint) => {
  const tree = new Tree();
  const said = hintOf(await tree.fail([tree.sourceSwirl('broken', upstream)]));
  expect(said).toMatch(hint);
  expect(said).not.toContain('BUILD_DEPENDS');
});

test.each([
  {
    'configure.ac':
      'AC_INIT([a], [1])\nAC_PROG_CC\nAC_CHECK_LIB(m, nosuch)\nAC_CHECK_LIB(z, deflate, , AC_MSG_ERROR(oh dear))\n',
  },
  {
    'CMakeLists.txt': 'project(a C)\nset(CMAKE_MODULE_PATH ${CMAKE_SOURCE_DIR}/cmake)\nfind_package(Squeeze)\n',
    'cmake/FindSqueeze.cmake': 'find_path(PLACE NAMES zlib.h)\nmessage(FATAL_ERROR "oh dear")\n',
  },
])("where the error is in its author's words, the hint goes by the probe before it (%#)", async (upstream) => {
  const tree = new Tree();
  expect(hintOf(await tree.fail([tree.sourceSwirl('broken', upstream)]))).toContain('Add zlib1g-dev to BUILD_DEPENDS');
});

test.each([
  [
    'a race',
    {
      'demo.c': `#include "made.h"\n${PLAIN_C}`,
      Makefile: installing(
        ['install -D -t @/usr/bin demo'],
        'MADE = made.h\nall: $(MADE) demo\n$(MADE):\n\tsleep 2; touch $@\n',
      ),
    },
    'MAKE_JOBS=1',
    /Set MAKE_JOBS=1: .*made\.h/,
  ],
  [
    "Debian's format-security flag",
    { ...MAKE_PROJECT, 'demo.c': '#include <stdio.h>\nint main(int count, char **words) { printf(words[0]); }\n' },
    'OPTIONS=noformatsecurity',
    /Add noformatsecurity to OPTIONS: .*hardening/,
  ],
  [
    'an install rule, written for bash, that ends by running the program',
    {
      one: '#!/bin/sh\nfalse\n',
      two: '',
      Makefile: installing(['install -D -t @/usr/bin {one,two}', './one --set-up']),
    },
    'OPTIONS=lenientinstall',
    /Add lenientinstall to OPTIONS/,
  ],
])('for %s, the edit that the hint names makes the build succeed', async (_, upstream, line, hint) => {
  const tree = new Tree({ MAKE_JOBS: '2' });
  const swirl = tree.sourceSwirl('broken', upstream);
  expect(hintOf(await tree.fail([swirl]))).toMatch(hint);
  fs.appendFileSync(tree.path(swirl, 'build'), `${line}\n`);
  expect(await tree.succeed([swirl])).not.toContain('[empty]');
});
