import fs from 'node:fs';
import { expect, test } from 'vitest';
import { hostSuite } from '../../src/host/distribution.js';
import { crateRegistry, goProxy, pythonIndex } from '../support/registries.js';
import { arch, debField, read } from '../support/tree.js';
import { SOURCE_PATH, tarball, Upstream } from '../support/upstream.js';

const forgetDownloads = ({ tree }) => fs.rmSync(tree.path('distfiles'), { recursive: true });

test('a Rust program gets a compiler that knows its edition, and keeps the crates that were first resolved', async () => {
  const registry = await crateRegistry();
  const files = {
    'Cargo.toml':
      '[package]\nname = "widget"\nversion = "1.0.0"\nedition = "2024"\n[dependencies]\nwax = "1"\n[dev-dependencies]\nwax = { version = "1", features = ["mock"] }\n',
    'tests/any.rs': '',
    'src/main.rs': 'fn main() { println!("{}", wax::WORD); }\n',
    Makefile: 'all:\n\tcargo build\ninstall:\n\tcargo install --path .\n',
  };
  const upstream = await Upstream.of(files, SOURCE_PATH, registry.env);
  expect(upstream.recipe).toContain('VENDOR=yes');
  expect(read(upstream.tree.path('swirl/locks/Cargo.lock'))).not.toContain('127.0.0.1');

  registry.publish('1.1.0');
  forgetDownloads(upstream);
  await upstream.works('widget | grep "wax 1.0.0"');

  // The dependency comes from the compile cache. The project does not, though its date is as old as before.
  const edit = 'prebuild() { sed -i "s/{}/new {}/" src/main.rs; touch -d 2001-01-01 src/main.rs; }\nREVISION=2\n';
  fs.appendFileSync(upstream.tree.path('swirl/build'), edit);
  const log = await upstream.tree.succeed(['-v', 'swirl']);
  expect(log.match(/Compiling \w+/g)).toEqual(['Compiling widget', 'Compiling widget']);
  expect(log).not.toContain('resumed');
  const asked = registry.requests.length;
  await upstream.reproducesOffline();
  expect(registry.requests).toHaveLength(asked);
});

test('a Go program gets a newer Go, which the package does not need, and its version stamp', async () => {
  const registry = await goProxy();
  const files = {
    'go.mod': 'module example.org/widget\n\ngo 1.22.0\n\nrequire example.org/wax v1.0.0\n',
    'cmd/widget/main.go':
      'package main\nimport ("fmt"; "example.org/wax")\nvar version = "dev"\nfunc main() { for range 1 { fmt.Println(wax.Word, version) } }\n',
    'tools/generate/main.go': 'package main\nfunc main() {}\n',
    Makefile:
      'all: lint\n\tgo build -ldflags "-X main.version=$(shell git describe)" ./cmd/widget\nlint:\n\tgolangci-lint run\n',
  };
  const upstream = await Upstream.of(files, SOURCE_PATH, registry.env);
  // As another proxy would compress it.
  registry.publish('1.0.0');
  forgetDownloads(upstream);
  await upstream.works('widget | grep -x "wax 1.0.0 1.0"; ! command -v generate');
  expect(debField(upstream.deb, 'Depends')).not.toContain('golang');
  registry.stop();

  const log = await upstream.tree.succeed(['-v', 'swirl'], { DEBUG_RMPKG: '1', SWIRLBUILD_RESUME: '0' });
  expect(log).toContain('go build');
  // go build -v names each package that it compiles.
  expect(log).not.toMatch(/^(example.org\/wax|fmt)$/m);
  await upstream.reproducesOffline();
});

test("a Python program that Debian's modules cannot serve gets its own environment, which bump renews", async () => {
  const registry = await pythonIndex();
  const project = (version) => ({
    'pyproject.toml': `[build-system]\nrequires = ["setuptools"]\nbuild-backend = "setuptools.build_meta"\n[project]\nname = "widget"\nversion = "${version}"\ndependencies = ["wax>=1", "absent; sys_platform == 'win32'"]\n[project.scripts]\nwidget = "widget:main"\n`,
    'widget.py': 'import wax\ndef main(): print(wax.WORD)\n',
  });
  const upstream = await Upstream.of(project('1.0'), SOURCE_PATH, registry.env);
  const { tree } = upstream;
  expect(upstream.said).toContain('has no wax');
  registry.publish('1.1.0');
  forgetDownloads(upstream);
  await upstream.works('widget | grep "wax 1.0.0"; ! python3 -c "import wax"');
  expect(debField(upstream.deb, 'Depends')).toMatch(/python3 \(>= 3\.\d+~\).*python3 \(<< 3\.\d+~\)/);
  await upstream.reproducesOffline();

  upstream.pages[SOURCE_PATH.replace('1.0', '1.1')] = tarball(project('1.1'));
  await tree.succeed(['bump', 'swirl', '1.1']);
  expect(read(tree.path(`swirl/locks/python-run-${hostSuite()}-${arch}.lock`))).toBe('wax==1.1.0\n');
  expect(read(tree.path('swirl/checksum'))).toContain('widget-1.1-dependencies');

  const wheel = (version) => `/files/wax-${version}-py3-none-any.whl`;
  registry.pages[wheel('1.1.0')] = Buffer.concat([registry.pages[wheel('1.1.0')], Buffer.from('changed')]);
  forgetDownloads(upstream);
  expect(await tree.fail(['swirl'])).toContain('checksum mismatch: its Python packages');
});

test("a Node.js program is built with its development tools, and ships only what it runs with, from npm's registry", async () => {
  const manifest = {
    name: '@ada/widget',
    version: '1.0.0',
    bin: { widget: 'dist/cli.js' },
    scripts: { build: 'pnpm run folder && cp src/cli.js dist', folder: 'yarn mkdirp dist' },
    dependencies: { ms: '2.1.3' },
    devDependencies: { mkdirp: '3.0.1' },
  };
  const upstream = await Upstream.of({
    'package.json': JSON.stringify(manifest),
    'test/node_modules/fixture/index.js': '',
    'src/cli.js': "#!/usr/bin/env node\nconsole.log(require('ms')('2s'));\n",
  });
  expect(read(upstream.tree.path('swirl/locks/package-lock.json'))).not.toContain('"resolved"');
  forgetDownloads(upstream);
  await upstream.works('widget | grep -x 2000; ! command -v npm');
  expect(upstream.files.join()).not.toContain('mkdirp');
  await upstream.reproducesOffline();
});

test('a Node.js program that the release is too old for gets a Node.js of its own', async () => {
  const upstream = await Upstream.of({
    'package.json': JSON.stringify({ name: 'widget', bin: 'cli.js', engines: { node: '^24' } }),
    'cli.js': '#!/usr/bin/env node\nconsole.log(process.version);\n',
  });
  expect(upstream.recipe).toContain('VENDOR=runtime');
  expect(read(upstream.tree.path('swirl/locks/runtime.lock'))).toMatch(/^24\./);
  forgetDownloads(upstream);
  await upstream.works('widget | grep ^v24; ! command -v node');
});
