import { describe, expect, test } from 'vitest';
import { chooseAssets } from '../../src/author/new/assets.js';
import { recognise } from '../../src/author/new/recognition.js';
import { neededRust } from '../../src/kinds/cargo/manifest.js';
import { kindNamed } from '../../src/kinds/kinds.js';
import { manifestFaults } from '../../src/kinds/manifests.js';
import { choosePrograms, programName } from '../../src/kinds/programs.js';
import { readPythonProject } from '../../src/kinds/python/project.js';
import { markerHolds } from '../../src/kinds/python/requirement.js';
import { SourceFiles } from '../../src/kinds/source-files.js';
import { sh, temporaryDirectory, writeFiles } from '../support/tree.js';

const directoryOf = (files) => writeFiles(temporaryDirectory(), files);
const sourceOf = (files) => new SourceFiles(directoryOf(files));

test.each([
  ['widget-linux-amd64', 'widget'],
  ['widget_1.2.3_Linux_x86_64', 'widget'],
  ['widget-v1.2-aarch64-unknown-linux-musl', 'widget'],
  ['bin/widget-cli.linux.x64', 'widget-cli'],
  ['widget.py', 'widget'],
  ['armory', 'armory'],
  ['linux-tool', 'linux-tool'],
])('the program in %s is called %s', (file, name) => {
  expect(programName(file)).toBe(name);
});

test.each([
  [
    'Rust',
    'x86_64-apple-darwin.tar.gz x86_64-pc-windows-msvc.zip x86_64-unknown-linux-gnu.tar.gz x86_64-unknown-linux-musl.tar.gz x86_64-unknown-linux-musl.tar.gz.sha256 aarch64-unknown-linux-gnu.tar.gz aarch64-linux-android.tar.gz amd64.deb',
    { amd64: 'x86_64-unknown-linux-musl.tar.gz', arm64: 'aarch64-unknown-linux-gnu.tar.gz' },
  ],
  [
    'GoReleaser',
    'Linux_64bit.tar.gz Linux_ARM64.tar.gz Linux_armv6.tar.gz Linux_armv7.tar.gz Linux_32bit.tar.gz FreeBSD_64bit.tar.gz linux_mips64.tar.gz checksums.txt',
    {
      amd64: 'Linux_64bit.tar.gz',
      arm64: 'Linux_ARM64.tar.gz',
      armhf: 'Linux_armv7.tar.gz',
      i386: 'Linux_32bit.tar.gz',
    },
  ],
  [
    'Electron',
    'amd64.deb arm64.deb arm64.dmg x86_64.AppImage x86_64.rpm x64.exe',
    { amd64: 'amd64.deb', arm64: 'arm64.deb' },
  ],
  [
    'Bun',
    'linux-x64-musl.zip linux-x64.zip linux-32.zip linux-arm32-v5.zip x86_64.dmg.DIGEST airgap-images-arm64.tar',
    { amd64: 'linux-x64.zip', i386: 'linux-32.zip', armel: 'linux-arm32-v5.zip' },
  ],
  ['a font', 'ttf.zip src.tar.gz', { all: 'ttf.zip' }],
  ['another system', 'darwin-arm64.tar.gz windows-amd64.zip', {}],
])('the files for Linux are picked among those of %s', (_, names, chosen) => {
  const start = 'https://forge.example/ada/widget/releases/download/v1.2/widget-1.2-';
  const assets = chooseAssets(
    names.split(' ').map((name) => start + name),
    'widget',
  );
  expect(Object.fromEntries([...assets].map(([arch, url]) => [arch, url.replace(start, '')]))).toEqual(chosen);
});

const GO = { 'go.mod': 'module widget\n' };
test.each([
  ['go', { ...GO, Makefile: 'install:\n\tgo install\n' }],
  ['go', { ...GO, Makefile: 'install:\n\tgo build && sudo cp widget /usr/local/bin\n' }],
  ['make', { ...GO, Makefile: 'install:\n\tgo build -o $(DESTDIR)/usr/bin/widget\n' }],
  ['dkms', { 'dkms.conf': '', Makefile: 'obj-m = widget.o\ninstall:\n' }],
  ['script', { widget: '#!/bin/sh\n', 'fonts/Bundled.ttf': '' }],
  ['dkms', { Makefile: 'install:\n\tdkms add hid\n', 'hid/dkms.conf.in': '' }],
  ['script', { widget: '#!/usr/bin/perl\n', 'package.json': '{"bin": {"widget": "dist/widget"}}' }],
  ['script', { 'widget.rb': '#!/usr/bin/ruby\n', Makefile: 'install:\n\tcp widget.rb ~/.local/\n' }],
  ['script', { wid: '#!/bin/sh\n', 'pyproject.toml': '[tool.poetry]\n' }],
  ['font', { 'build.sh': '#!/bin/sh\n', 'fonts/Widget.ttf': '' }],
  ['cargo', { 'Cargo.toml': '', 'package.json': '{"name": "widget", "bin": "run.js"}' }],
  ['meson', { 'docs/Makefile': 'install:\n', 'src/meson.build': '' }],
  [undefined, { 'package.json': '{"name": "a-library"}' }],
])('new takes for %s: %j', (id, files) => {
  expect(recognise(directoryOf(files), 'widget', false).kind?.id).toBe(id);
});

test.each([
  ['1.85', { 'Cargo.toml': '[package]\nedition = "2024"\nrust-version = "1.70"\n' }],
  ['1.78', { 'Cargo.toml': '[package]\nedition = "2021"\n', 'Cargo.lock': 'version = 4\n' }],
  ['1.90.0', { 'Cargo.toml': '[workspace]\n', 'crates/cli/Cargo.toml': '[package]\nrust-version = "1.90.0"\n' }],
])('Rust %s is needed by %j', (version, files) => {
  expect(neededRust(sourceOf(files))).toBe(version);
});

test('what a program keeps in bin/ for its own use does not get into /usr/bin', () => {
  expect(choosePrograms(['bin/openssl.Linux.x86_64', 'widget.sh'], 'widget.sh', true)).toEqual(['widget.sh']);
  expect(choosePrograms(['bin/gadget', 'bin/widget'], 'widget', true)).toEqual(['bin/widget', 'bin/gadget']);
});

test('a program is found beside more files than are read', () => {
  const directory = directoryOf({ widget: '#!/bin/sh\n' });
  sh('mkdir assets; cd assets; seq 20001 | xargs touch', { cwd: directory });
  expect(recognise(directory, 'widget', false).kind?.id).toBe('script');
});

test('a manifest that cannot be parsed is named', () => {
  expect(manifestFaults(sourceOf({ 'package.json': '{"a": 1,}', 'Cargo.toml': '[package]\r\n' }))).toEqual([
    expect.stringContaining('package.json cannot be read'),
  ]);
});

test.each([
  ['1.13', true],
  ['1.21.0', false],
])('with go %s and a vendor directory, that there are modules to lock is %s', (version, locks) => {
  const files = { 'go.mod': `go ${version}\nrequire example.org/wax v1.0.0\n`, 'vendor/modules.txt': '' };
  expect(kindNamed('go').registry.hasDependencies(sourceOf(files))).toBe(locks);
});

describe('Python', () => {
  test.each([
    [{ 'pyproject.toml': '[project]\ndependencies = ["A_b >=1, <2"]\n' }, ['a-b>=1,<2']],
    [
      {
        'pyproject.toml':
          '[tool.poetry.dependencies]\npython = "^3.8"\na = "^0.3.1"\nb = "~1.2"\nc = {version = "*", optional = true}\n',
      },
      ['a>=0.3.1,<0.4', 'b>=1.2,<1.3'],
    ],
    [
      { 'pyproject.toml': '[tool.poetry.dependencies]\na = {git = "https://example.org/a"}\n' },
      ['a@https://example.org/a'],
    ],
    [{ 'setup.cfg': '[options]\ninstall_requires =\n  a>=1\n  b\n' }, ['a>=1', 'b']],
    [{ 'setup.py': 'setup(name="w", install_requires=["a"])' }, ['a']],
    [{ 'setup.py': 'setup(name="w", install_requires=["a"] + more)' }, undefined],
    [{ 'setup.py': 'setup(install_requires=needs)', 'PKG-INFO': 'Requires-Dist: a>=2\n' }, ['a>=2']],
  ])('%j declares %j', (files, declared) => {
    expect(readPythonProject(sourceOf(files)).dependencies?.map(({ name, bounds }) => name + bounds)).toEqual(declared);
  });

  test("what a backend's hook imports is needed for the build", () => {
    const source = sourceOf({ 'pyproject.toml': '[tool.hatch.build.hooks.custom]\ndependencies = ["a"]\n' });
    expect(readPythonProject(source).setupRequires.map(({ name }) => name)).toEqual(['a']);
  });

  test.each([
    ['python_version < "3.9"', false],
    ['python_version >= "3.9" and sys_platform != "win32"', true],
    ['(os_name == "nt" or "linux" in sys_platform) and platform_machine == "x86_64"', true],
    ['extra == "docs"', false],
  ])('the marker %s is %s', (marker, holds) => {
    expect(markerHolds(marker, '3.11.2', 'x86_64')).toBe(holds);
  });
});
