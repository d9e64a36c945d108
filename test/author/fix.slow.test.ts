import fs from 'node:fs';
import { expect, test } from 'vitest';
import { installing, listing } from '../support/findings.js';
import { gitProject } from '../support/git.js';
import { MAIN_C, MAKE_PROJECT, PLAIN_C } from '../support/programs.js';
import { serveDirectory } from '../support/server.js';
import { debField, read, sh, temporaryDirectory, Tree, unpack, writeFiles } from '../support/tree.js';
import { SOURCE_PATH, tarball, Upstream } from '../support/upstream.js';

const rounds = (output) => output.match(/(?<=^ {2}[✓✗] round \d+ +\S+ +)\S.*/gm);

test('new --build goes from a URL to a package that works, one cause a round', async () => {
  const upstream = new Upstream();
  upstream.pages[SOURCE_PATH] = tarball({
    // None of these needs can be read from the source.
    'widget.c':
      '#define HEADER <zlib.h>\n#include HEADER\n#include <stdio.h>\nint main(void) { int unused; puts(VERSION); return 0; }\n',
    helper: '#!/bin/sh\necho 1+1 | bc\nif [ "$1" = later ]; then file /; fi\n',
    Makefile: installing(
      ['install -D -t @/usr/bin widget helper'],
      `all: widget check\nwidget:\n\tv=$$(git describe) && $(CC) -Wall -Werror -DVERSION=\\"$$v\\" -o widget widget.c\ncheck:\n\tsudo true\n`,
    ),
  });
  await upstream.serve();
  const { tree } = upstream;
  const output = await tree.succeed(['new', '--build', upstream.url + SOURCE_PATH, 'swirl']);
  expect(rounds(output), output).toEqual([
    expect.stringMatching(/^Add githistory to OPTIONS/),
    expect.stringMatching(/^Add zlib1g-dev to BUILD_DEPENDS/),
    expect.stringMatching(/^Add nowerror to OPTIONS/),
    expect.stringMatching(/^Add nocheck to OPTIONS: upstream's tests want root/),
    expect.stringMatching(/^Add bc to RUN_DEPENDS.*Add file to RUN_DEPENDS/),
    expect.stringMatching(/^the package installs/),
  ]);
  expect(output).toMatch(/^warning: a last resort was taken/m);
  expect(output).toContain('+RUN_DEPENDS="bc, file"');
  expect(upstream.recipe).toMatch(
    /^# A last resort: upstream's tests want root.*\nOPTIONS="githistory nowerror nocheck"$/m,
  );
  expect(read(tree.path('swirl/test'))).toContain('widget --version');
  expect(fs.readdirSync(tree.path('repository')).filter((name) => /^widget_.*deb$/.test(name))).toHaveLength(1);
  fs.appendFileSync(tree.path('swirl/test'), 'widget | grep -x v1.0\n');
  await tree.succeed(['test', 'swirl']);
  await tree.succeed(['reproduce', 'swirl']);
});

test("a published swirl gets a new REVISION and the checks' lines, and keeps its layout", async () => {
  const tree = new Tree();
  const Makefile = installing(
    ['install -D -m 4755 demo @/usr/bin/demo', 'install -D tool @/usr/bin/tool'],
    'all: demo\n',
  );
  const lists = '# Mine.\nRUN_DEPENDS="\n    sed # for later\n"\n';
  const swirl = tree.sourceSwirl(
    'demo',
    { 'demo.c': PLAIN_C, tool: '#!/usr/bin/perl\nuse File::Copy;\n', Makefile },
    lists,
  );
  await tree.succeed([swirl]);
  const before = read(tree.path(swirl, 'build'));

  expect(await tree.succeed(['fix', swirl])).toContain('Built demo 1.0+swirl2');
  const after = `${before.replace('REVISION=1', 'REVISION=2').replace('later\n', 'later\n    perl\n')}PERMISSIONS="4755 /usr/bin/demo"\n`;
  expect(read(tree.path(swirl, 'build'))).toBe(after);
  expect(listing(tree.deb('demo', '1.0+swirl2'))['/usr/bin/demo']).toBe('-rwsr-xr-x');
  expect(debField(tree.deb('demo', '1.0+swirl2'), 'Depends')).toContain('perl');

  expect(await tree.succeed(['fix', swirl])).toContain('already built');
  expect(read(tree.path(swirl, 'build'))).toBe(after);
});

test("a forge's tarball that lacks a submodule gives way to the git repository", async () => {
  const site = temporaryDirectory();
  const { url } = await serveDirectory(site);
  const library = gitProject(`${site}/ada/lib`, { 'word.h': '#define GREETING "it works"\n' });
  const files = {
    ...MAKE_PROJECT,
    'demo.c': `#include "lib/word.h"\n${MAIN_C}`,
    '.gitmodules': `[submodule "lib"]\n\tpath = lib\n\turl = ${url}/ada/lib\n`,
  };
  gitProject(`${site}/ada/widget`, files, `git update-index --add --cacheinfo 160000,${library.commit},lib`).tag(
    'v1.0',
  );
  writeFiles(site, { [SOURCE_PATH]: tarball(files) });
  const tree = new Tree();
  await tree.succeed(['new', '--build', url + SOURCE_PATH, 'swirl']);
  expect(read(tree.path('swirl/build'))).toContain(`SOURCE="git+${url}/ada/widget#tag=v\${VERSION}"`);
  expect(read(tree.path('swirl/checksum')).trim().split('\n')).toHaveLength(1);
  expect(sh([`${unpack(tree.deb('widget'))}/usr/bin/demo`])).toBe('it works');
});

test.each([
  [
    'an edit that does not help',
    { Makefile: 'all:\n\t@ed -V >/dev/null || :; echo sorry; echo "error: job 1$$$$ failed"; false\n' },
    /Add ed[^]*did not help[^]*did not build(?![^]*Add ed)/,
  ],
  [
    'a script without its library',
    { demo: '#!/bin/sh\n. /usr/share/demo/common\n', Makefile: installing(['install -D -t @/usr/bin demo']) },
    /usr\/bin\/demo does not start[^]*cannot open/,
  ],
  ['an empty package', { Makefile: 'all:\ninstall:\n' }, /holds nothing but its docs/],
  [
    'a program that crashes',
    { ...MAKE_PROJECT, 'demo.c': 'int main(void) { return *(volatile int *)0; }\n' },
    /usr\/bin\/demo does not start/,
  ],
])('%s leaves the swirl as it was, publishes nothing and gives status 1', async (_, upstream, message) => {
  const tree = new Tree();
  const swirl = tree.sourceSwirl('demo', upstream);
  const before = sh(['tar', '-cO', '--mtime=@0', swirl], { cwd: tree.root });
  expect(await tree.fail(['fix', swirl])).toMatch(message);
  expect(sh(['tar', '-cO', '--mtime=@0', swirl], { cwd: tree.root })).toBe(before);
  expect(fs.existsSync(tree.deb('demo'))).toBe(false);
});

test.each([
  [
    'what the user saves meanwhile stays',
    'prebuild() { [ -z "$BUILD_DEPENDS" ] || echo "# Mine." >>"$swirldir/build"; }',
    '#include <expat.h>\n',
    /edited meanwhile/,
    /# Mine.\n$/,
  ],
  [
    'a failure that no edit caused is told, and takes none back',
    'postbuild() { exit 3; }',
    '',
    /postbuild/,
    /zlib1g-dev/,
  ],
])('%s', async (_, hook, more, message, recipe) => {
  const tree = new Tree();
  const Makefile = installing(['install -D -t @/usr/bin demo'], 'all: demo\n');
  const upstream = { 'demo.c': `#include <zlib.h>\n${more}${PLAIN_C}`, Makefile };
  const swirl = tree.sourceSwirl('demo', upstream, hook);
  expect(await tree.fail(['fix', swirl])).toMatch(message);
  expect(read(tree.path(swirl, 'build'))).toMatch(recipe);
});
