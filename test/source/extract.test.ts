import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { archive, buildfile, filesIn, sh, temporaryDirectory, Tree, writeFiles } from '../support/tree.js';

let count = 0;
const tree = new Tree();
const swirlFor = (path, extra = '') =>
  tree.swirl('demo', { build: buildfile('demo', `VERSION=${++count} SOURCE=file://${path} ${extra}`) });
const upstreamFiles = async (path, extra = '') =>
  filesIn((await tree.prepare(swirlFor(path, extra))).source).filter((name) => !name.startsWith('debian/'));
const plainFile = (name, content) => `${writeFiles(temporaryDirectory(), { [name]: content })}/${name}`;

test.each(['a.tar.xz', 'a.tar.bz2', 'a.zip', 'a.7z'])('a single top directory of any name, in %s', async (name) => {
  expect(await upstreamFiles(archive({ 'Other v2/é.c': 'x', 'Other v2/b/c': 'y' }, name))).toEqual(['b/c', 'é.c']);
});

test('no top directory', async () =>
  expect(await upstreamFiles(archive({ a: 'x', 'b/c': 'y' }))).toEqual(['a', 'b/c']));

test.each([
  ['run.sh', '#!/bin/sh\n', 'run.sh'],
  ['words', 'one\ntwo\n', 'words'],
  ['listing', '#mtree\ncopy type=file contents=/etc/hostname\n', 'listing'],
  ['tool.gz', gzipSync('#!/bin/sh\n'), 'tool'],
])('one plain file: %s', async (name, content, stored) =>
  expect(await upstreamFiles(plainFile(name, content))).toEqual([stored]),
);

test('OVERRIDE_SRCDIR picks a directory, and a wrong one says what the archive holds', async () => {
  const path = archive({ 'one/a': 'x', 'two/b': 'y', README: 'z' });
  expect(await upstreamFiles(path, 'OVERRIDE_SRCDIR=two/')).toEqual(['b']);
  expect(await tree.refuse(swirlFor(path, 'OVERRIDE_SRCDIR=three'))).toContain('It holds: README, one/, two/');
});

test('nothing is extracted outside $tmpdir', async () => {
  const outside = temporaryDirectory();
  const cwd = writeFiles(temporaryDirectory(), { file: 'x' });
  sh(
    `bsdtar -cPf up.tar -s ',^,../../../../../../..${outside}/,' file; ln -s ${outside} link; bsdtar -cf link.tar -s ',^file,link/file,' link file; bsdtar -cf top.tar link`,
    { cwd },
  );
  for (const name of ['up.tar', 'link.tar'])
    expect(await tree.refuse(swirlFor(`${cwd}/${name}`))).toContain('cannot extract');
  expect(await tree.refuse(swirlFor(`${cwd}/top.tar`, 'OVERRIDE_SRCDIR=link'))).toContain('no such directory');
  expect(await upstreamFiles(`${cwd}/top.tar`)).toEqual(['link']);
  expect(fs.readdirSync(outside)).toEqual([]);
});

test('a bomb is refused by its declared size, and the limit can be set', async () => {
  const cwd = temporaryDirectory();
  sh('truncate -s 100G huge; tar --sparse -czf bomb.tar.gz huge; head -c 3M /dev/zero | gzip >zeros.gz', { cwd });
  expect(await tree.refuse(swirlFor(`${cwd}/bomb.tar.gz`))).toMatch(
    /more than the limit of 8.0 GiB[^]*max-extracted-size/,
  );
  expect(await tree.refuse(swirlFor(`${cwd}/zeros.gz`), { SWIRLBUILD_MAX_EXTRACTED_SIZE: '1M' })).toContain(
    'limit of 1.0 MiB',
  );
});
