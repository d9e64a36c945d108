// Usage: bytecode.js DIRECTORY. Writes the byte code that src/cli/start.ts loads for the program there.
// Loading byte code costs by its size, so it holds only what two short runs compile: --help and "already built".
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { Script } from 'node:vm';

const directory = resolve(process.argv[2]);
const source = readFileSync(join(directory, 'program.cjs'), 'latin1');
const script = new Script(source);
const program = script.runInThisContext();

const tree = mkdtempSync(`${directory}/tree-`);
const files = {
  'demo/build':
    'PKGNAME=demo VERSION=1 REVISION=1 DESCRIPTION=demo HOMEPAGE= LICENSE=COPYING BUILD_DEPENDS=make SOURCE=file:///demo',
  'repository/demo_1+swirl1_all.deb': '',
  [`repository/.swirlbuild/builds/demo_1+swirl1_${process.arch.replace('x64', 'amd64')}.json`]:
    '{"format": 1, "complete": true, "files": [], "fingerprint": "", "stamp": "", "seconds": 1}',
};
for (const [name, content] of Object.entries(files)) {
  mkdirSync(dirname(join(tree, name)), { recursive: true });
  writeFileSync(join(tree, name), content);
}

for (const args of [['--help'], ['--root', tree, join(tree, 'demo')]]) {
  process.argv = [...process.argv.slice(0, 2), ...args];
  program(createRequire(`${directory}/`), directory);
  await once(process, 'beforeExit');
}
rmSync(tree, { recursive: true });
writeFileSync(
  join(directory, `${source.slice(-16)}-${process.version}-${process.arch}.bytecode`),
  script.createCachedData(),
);
// However those runs ended, the program is whole: what has no byte code is compiled when it is called.
process.exitCode = 0;
