import fs from 'node:fs';
import { expect, test } from 'vitest';
import { PLAIN_C } from '../support/programs.js';
import { servePages } from '../support/server.js';
import { debField } from '../support/tree.js';
import { tarball, Upstream } from '../support/upstream.js';
import { createHash } from 'node:crypto';

const USES_WAX = '#include <wax.h>\nint main(void) { return WAX; }\n';

test('a newer CMake is found, FetchContent fetches, and a build file in a subdirectory reaches up', async () => {
  const wax = tarball({
    'CMakeLists.txt': 'add_library(wax INTERFACE)\ntarget_include_directories(wax INTERFACE .)\n',
    'wax.h': '#define WAX 0\n',
  });
  const { url } = await servePages({ '/wax.tar.gz': wax });
  const upstream = await Upstream.of({
    'widget.c': USES_WAX,
    'build/cmake/CMakeLists.txt': `cmake_minimum_required(VERSION 3.28)\nproject(widget C)\ninclude(FetchContent)
FetchContent_Declare(wax URL ${url}/wax.tar.gz)\nFetchContent_MakeAvailable(wax)
add_executable(widget ../../widget.c)\ntarget_link_libraries(widget wax)\ninstall(TARGETS widget)\n`,
  });
  expect(upstream.recipe).toContain('SOURCE_SUBDIR=build/cmake');
  await upstream.works('widget');
  expect(debField(upstream.deb, 'Depends')).toMatch(/^libc6 [^,]*$/);
});

test('Meson downloads a wrap that the project cannot do without', async () => {
  const wax = tarball(
    {
      'meson.build': "project('wax', 'c')\nwax = declare_dependency(include_directories: '.')\n",
      'wax.h': '#define WAX 0\n',
    },
    'wax/',
  );
  const { url } = await servePages({ '/wax.tar.gz': wax });
  const upstream = await Upstream.of({
    'widget.c': USES_WAX,
    'meson.build':
      "project('widget', 'c')\nexecutable('widget', 'widget.c', install: true, dependencies: dependency('wax'))\n",
    'subprojects/wax.wrap': `[wrap-file]\ndirectory = wax\nsource_url = ${url}/wax.tar.gz\nsource_filename = wax.tar.gz
source_hash = ${createHash('sha256').update(wax).digest('hex')}\n[provide]\nwax = wax\n`,
  });
  await upstream.works('widget');
});

test.each([
  ['Rust 1.999', { 'Cargo.toml': '[package]\nname = "widget"\nrust-version = "1.999"\n' }],
  ['Go 1.999.0', { 'go.mod': 'module widget\ngo 1.999.0\n' }],
  ['CMake 99.1', { 'CMakeLists.txt': 'cmake_minimum_required(VERSION 99.1)\n', 'a.c': PLAIN_C }],
  ['Meson 99.1', { 'meson.build': "project('widget', meson_version: '>= 99.1')\n" }],
])('where nothing has %s, that is said before any root is made', async (tool, files) => {
  const upstream = await Upstream.of(files);
  expect(upstream.said).toContain(`needs ${tool}`);
  fs.appendFileSync(upstream.tree.path('swirl/build'), 'NETWORK=no\n');
  const output = await upstream.tree.fail(['swirl']);
  expect(output).toContain(`needs ${tool}`);
  expect(output).not.toMatch(/[✓✗] root/);
});
