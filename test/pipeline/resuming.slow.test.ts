import fc from 'fast-check';
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { servePages } from '../support/server.js';
import { read, sh, sharedCache, Tree, unpack, until, writeFiles } from '../support/tree.js';

const RESUMED = /✓ build .* resumed/;
// The compile takes in all that it can find: its date, its flags, and debian/ by a way that no search would show.
const NOSY = {
  'demo.c': '#include <stdio.h>\nint main(void) { puts(GREETING " " __DATE__ " " __TIME__); return 0; }\n',
  extra: 'extra\n',
  Makefile: `GREETING = hello
all:
\t$(CC) $(CFLAGS) -DGREETING='"$(GREETING)"' -o demo demo.c
\t{ cat d?bian/c* d?bian/*inst* extra; ls d?bian; date -r demo.c; env | grep -viE 'MAKE|cache|^PATH' | sort; } >seen 2>&1 || :
\techo elsewhere >/tmp/left-by-the-compile
install:
\tinstall -D -t $(DESTDIR)/usr/bin demo
\tinstall -D -m 644 -t $(DESTDIR)/usr/share/demo seen /tmp/left-by-the-compile
\techo again >>seen
`,
};

/** A swirl that no other test or run has a tree for. */
function freshSwirl(tree, name, upstream = NOSY, extra = '') {
  return tree.sourceSwirl(name, { ...upstream, unique: tree.root }, `DEBUG_RMPKG=1\n${extra}`);
}
const append = (tree, path, text) => {
  writeFiles(tree.root, { [path]: (fs.existsSync(tree.path(path)) ? read(tree.path(path)) : '') + text });
};
const digests = (tree) => sh('sha256sum *.deb', { cwd: tree.path('repository') });

describe('after any sequence of edits, a build gives the bytes of a clean one', () => {
  // Each with whether the compile stays the same.
  const edits = {
    description: [true, (n) => ['build', `DESCRIPTION="edit ${n}"\n`]],
    relation: [true, (n) => ['build', `RUN_DEPENDS="sed (>= ${n})"\nCONFLICTS=other${n}\n`]],
    list: [true, (n) => ['debian/install', `extra usr/share/demo/${n}\n`]],
    script: [true, (n) => ['debian/postinst', `#!/bin/sh\n: ${n}\n`]],
    revision: [true, (n) => ['build', `REVISION=${n + 2}\n`]],
    permission: [true, (n) => ['build', `PERMISSIONS="7${n % 8}5 /usr/bin/demo"\n`]],
    argument: [false, (n) => ['build', `MAKE_ARGS=GREETING=hi${n}\n`]],
    hook: [false, (n) => ['build', `prebuild() { echo ${n} >>extra; }\n`]],
    date: [false, (n) => ['build', `prebuild() { touch -d 2011-01-0${n + 1} demo.c; }\n`]],
    directory: [false, (n) => ['build', `prebuild() { mkdir debian/made${n}; }\n`]],
    jobs: [false, (n) => ['build', `MAKE_JOBS=${n + 3}\n`]],
  };
  const names = Object.keys(edits);
  const [order] = fc.sample(fc.shuffledSubarray(names, { minLength: names.length }), { seed: 14, numRuns: 1 });
  const sequences = [order.slice(0, 6), order.slice(6)];

  test.each(sequences)('%s, %s, %s, %s, %s', async (...sequence) => {
    const tree = new Tree();
    const swirl = freshSwirl(tree, `demo-${sequence[0]}`);
    expect(await tree.succeed([swirl])).not.toMatch(RESUMED);
    for (const [step, name] of sequence.entries()) {
      const [resumes, edit] = edits[name];
      const [file, text] = edit(step);
      append(tree, `${swirl}/${file}`, text);
      expect(RESUMED.test(await tree.succeed([swirl])), name).toBe(resumes);
      if (!resumes) continue;
      const resumed = digests(tree);
      expect(await tree.succeed([swirl], { SWIRLBUILD_RESUME: '0' })).not.toMatch(RESUMED);
      expect(resumed, name).toBe(digests(tree));
    }
    expect(digests(tree)).toContain('-dbgsym_');
  });
});

test('a try that failed after compiling is taken up there, but never by masstest or reproduce', async () => {
  const tree = new Tree();
  const swirl = freshSwirl(tree, 'second-try');
  // So that it all runs under fakeroot.
  append(tree, `${swirl}/debian/control`, 'Source: second-try\nRules-Requires-Root: binary-targets\n');
  append(tree, `${swirl}/debian/install`, 'absent usr/share\n');
  await tree.fail([swirl]);
  writeFiles(tree.path(swirl), { 'debian/install': 'debian/wrapper usr/bin\n', 'debian/wrapper': '#!/bin/sh\n' });
  expect(await tree.succeed([swirl])).toMatch(RESUMED);
  const compiles = () => sh('cat logs/*.log', { cwd: tree.root }).match(/-o demo demo\.c/g)?.length ?? 0;
  expect(compiles()).toBe(0);
  await tree.succeed(['masstest']);
  expect(compiles()).toBe(1);
  await tree.succeed(['reproduce', swirl]);
  expect(compiles()).toBe(2);
});

test('a compile that reads the changelog by name gets the real one, and runs again when that changes', async () => {
  const tree = new Tree();
  const Makefile =
    'include .config\nall:\n\thead -n 1 $(PACKAGING)/changelog >version\ninstall:\n\tinstall -D -t $(DESTDIR)/usr/share/reader version\n';
  const swirl = freshSwirl(tree, 'reader', { Makefile: `PACKAGING = debian\n${Makefile}` }, 'REVISION=7');
  append(tree, `${swirl}/debian/build.conf`, '');
  append(tree, `${swirl}/build`, 'prebuild() { ln -s debian/build.conf .config; }\n');
  await tree.succeed([swirl]);
  append(tree, `${swirl}/build`, 'REVISION=8\n');
  expect(await tree.succeed([swirl])).not.toMatch(RESUMED);
  expect(read(unpack(tree.deb('reader', '1.0+swirl8')), 'usr/share/reader/version')).toContain('+swirl8');
});

test("a compile that used the network is not kept, though upstream's tests may use it", async () => {
  const pages = { '/data': Buffer.from('first') };
  const { url } = await servePages(pages);
  const fetch = `bash -c 'exec 3<>/dev/tcp/127.0.0.1/${new URL(url).port}; printf "GET /data HTTP/1.0\\r\\n\\r\\n" >&3; tail -n 1 <&3'`;
  const install = 'install:\n\tinstall -D -t $(DESTDIR)/usr/share/fetcher data\n';
  const tree = new Tree();
  const swirl = freshSwirl(tree, 'fetcher', { Makefile: `all:\n\t${fetch} >data\n${install}` });
  expect(await tree.succeed([swirl])).toContain('not resumable: the compile may have used the network');
  pages['/data'] = Buffer.from('second');
  await tree.succeed([swirl]);
  expect(read(unpack(tree.deb('fetcher')), 'usr/share/fetcher/data')).toBe('second');

  freshSwirl(tree, 'fetcher', { Makefile: `all:\n\ttouch data\ncheck:\n\t${fetch}\n${install}` });
  await tree.succeed([swirl]);
  expect(await tree.succeed([swirl])).toMatch(RESUMED);
});

test('a tree that is cut short or never finished is not used', async () => {
  const tree = new Tree();
  const upstream = { ...NOSY, Makefile: NOSY.Makefile.replace('install:\n', 'install:\n\techo installing; sleep 1\n') };
  const swirl = freshSwirl(tree, 'damaged', upstream);
  const kept = () => sh(`ls ${sharedCache}/v1/*/trees/damaged_* 2>/dev/null || :`).split('\n').filter(Boolean);
  for (const path of kept()) fs.rmSync(path);

  const killed = tree.start([swirl]);
  await until(() => sh('cat logs/*.log 2>/dev/null || :', { cwd: tree.root })).toContain('\ninstalling');
  killed.kill('SIGKILL');
  await killed;
  expect(kept()).toEqual([]);

  await tree.succeed([swirl]);
  const clean = digests(tree);
  expect((await tree.json(['cache'])).bytes.trees).toBeGreaterThan(0);
  fs.truncateSync(kept()[0], 20_480);
  expect(await tree.succeed([swirl])).not.toMatch(RESUMED);
  expect(await tree.succeed([swirl])).toMatch(RESUMED);
  expect(digests(tree)).toBe(clean);
});
