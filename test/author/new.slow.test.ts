import fs from 'node:fs';
import { expect, test } from 'vitest';
import { MAKE_PROJECT } from '../support/programs.js';
import { servePages } from '../support/server.js';
import { archive, filesIn, read, sh, temporaryDirectory, Tree, unpack, writeFiles } from '../support/tree.js';
import { NO_REGISTRIES } from '../support/upstream.js';

async function served(name, files) {
  const server = await servePages({ [`/pub/${name}`]: fs.readFileSync(archive(files, name)) });
  return `${server.url}/pub/${name}`;
}

test('a URL becomes a package with no edit', async () => {
  const url = await served('Zipper-1.0.tar.gz', {
    'z/demo.c':
      '#include <stdbool.h>\n#include <stdio.h>\n#include <zlib.h>\n#ifdef OTHER\n#include <curl/curl.h>\n#endif\nint main(void) { puts(zlibVersion()); }\n',
    'z/Makefile': `LDLIBS = -lz -lm $(shell pkg-config --libs libacl)\n${MAKE_PROJECT.Makefile}`,
    'z/demo.h': '#ifdef OS2\n#include <io.h>\n#endif\n#ifndef MAX\n#define MAX 9\n#endif\n',
    'z/COPYING': 'terms',
    'z/README.md':
      '# Zipper\n\n[![badge](https://example.org/b.svg)](https://example.org/ci)\n\nZipper is a tool that prints a version. See https://example.org/zipper/ for more.\n',
  });
  const tree = new Tree();
  expect(await tree.succeed(['new', url])).not.toContain('could not');
  expect(read(tree.path('myswirls/zipper/build'))).toBe(`PKGNAME=zipper
VERSION=1.0
REVISION=1
DESCRIPTION="tool that prints a version"
HOMEPAGE="https://example.org/zipper/"
LICENSE="COPYING"
SOURCE="${url.replace('Zipper-1.0', 'Zipper-${VERSION}')}"
BUILD_DEPENDS="
\tlibacl1-dev
\tzlib1g-dev
"
`);
  expect(await tree.succeed(['myswirls/zipper'])).not.toContain('warning');
  expect(filesIn(unpack(tree.deb('zipper')))).toContain('usr/bin/demo');
  expect(await tree.fail(['new', url])).toContain('already exists');
});

test.each([
  [
    'configure.ac',
    'AC_INIT([x],[1])\nPKG_CHECK_MODULES([A], [libpng >= 1.6])\nAC_CHECK_LIB([magic], [f])\nAC_PROG_YACC\nAC_CHECK_HEADERS([stropts.h])\n',
    ['bison', 'libmagic-dev', 'libpng-dev'],
  ],
  [
    'CMakeLists.txt',
    'find_package(Threads)\nfind_package(fmt REQUIRED)\nfind_package(ZLIB REQUIRED)\n# find_package(Qt5 REQUIRED)\n',
    ['libfmt-dev', 'zlib1g-dev'],
  ],
  ['meson.build', "dependency('expat')\nfind_program('scdoc')\ncc.find_library('m')\n", ['libexpat1-dev', 'scdoc']],
  ['setup.py', "setup(install_requires=['PyYAML>=3'])", ['python3-yaml']],
])('BUILD_DEPENDS are inferred from %s', async (file, text, packages) => {
  const tree = new Tree(NO_REGISTRIES);
  await tree.succeed(['new', await served('demo-1.0.tar.gz', { [`d/${file}`]: text }), 'here']);
  expect((await tree.json(['info', 'here'])).buildDepends).toEqual(packages);
});

test("upstream's code is not run, its text stays text, and what is unknown is said", async () => {
  const tree = new Tree();
  const trap = `$(touch ${tree.root}/ran)`;
  const description = 'says "$(id)" and `id` \\ here';
  const url = await served('odd.tar.gz', {
    'd/setup.py': `open('${tree.root}/ran', 'w')\nsetup(description='${description}', install_requires=['no-such-distribution'])`,
    [`d/LICENSE ${trap.replaceAll('/', '')}'"`]: 'terms',
  });
  const { all } = await tree.start(['new', url], NO_REGISTRIES);
  expect(all).toMatch(/work out the version[^]*work out the homepage/);
  expect(all).toContain('no-such-distribution');
  const { control, source } = await tree.prepare('myswirls/odd');
  expect(control).toContain(`Description: ${description}\n`);
  expect(read(source, 'debian/copyright')).toContain('terms');
  expect(fs.readdirSync(tree.root).filter((name) => name.includes('ran'))).toEqual([]);
});

test('a git repository gets its newest release; a failure writes nothing', async () => {
  const cwd = writeFiles(`${temporaryDirectory()}/tool.git`, { tool: '#!/bin/sh\n' });
  sh(
    'git init -q; git add .; git -c user.name=t -c user.email=t@example.org commit -qm one; git tag v1.9; git tag v1.10; git tag v2-rc1',
    { cwd },
  );
  const tree = new Tree();
  await tree.fail(['new', `${(await servePages({})).url}/absent-1.tar.gz`]);
  await tree.fail(['new', 'nonsense'], {}, 2);
  expect(fs.readdirSync(tree.root)).toEqual([]);
  await tree.succeed(['new', `file://${cwd}`]);
  expect(read(tree.path('myswirls/tool/build'))).toMatch(/VERSION=1.10\n[^]*SOURCE="git\+file:\S+#tag=v\$\{VERSION\}"/);
  expect((await tree.prepare('myswirls/tool')).output).toMatch(/source .* script/);
});

test.each([
  ['1a2b3c4d', { 'w/VERSION': '2.1\n' }, '2.1.0+git20200203.1a2b3c4'],
  ['1a2b3c4d', { 'w/VERSION': '0.0.0\n' }, '0~git20200203.1a2b3c4'],
])('the archive of commit %s with %j is version %s', async (commit, files, version) => {
  const path = `/ada/widget/archive/${commit}.tar.gz`;
  const { url } = await servePages({ [path]: fs.readFileSync(archive({ ...files, 'w/widget': '#!/bin/sh\n' })) });
  const tree = new Tree();
  await tree.succeed(['new', url + path]);
  expect((await tree.json(['info', 'myswirls/widget'])).upstreamVersion).toBe(version);
});
