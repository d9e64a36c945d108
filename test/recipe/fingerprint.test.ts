import fs from 'node:fs';
import { expect, test } from 'vitest';
import { hasChanged, takeFingerprint } from '../../src/recipe/fingerprint.js';
import { temporaryDirectory, writeFiles } from '../support/tree.js';

const FILES = { build: 'PKGNAME=demo\n', 'debian/source/options': 'x\n', 'patches/a.patch': 'y\n' };
const newSwirl = () => ({ directory: writeFiles(temporaryDirectory(), FILES) });

test('a record that has only the digest still matches', () => {
  const fingerprint = '853f1cfbacd308b3c28f9805700b1a79046b0025215c363141373bb329a49179';
  expect(hasChanged(newSwirl(), { fingerprint })).toBe(false);
});

test('a copy of a swirl is no change, nor is a DEBUG line or a backup file', () => {
  const copy = newSwirl();
  writeFiles(copy.directory, { build: `${FILES.build}DEBUG_RMPKG=1\n`, 'patches/a.patch~': '' });
  expect(hasChanged(copy, takeFingerprint(newSwirl()))).toBe(false);
});

test.each([
  ['an edit', (path) => fs.writeFileSync(path, 'yy\n')],
  [
    'a new mode',
    (path) => (fs.copyFileSync(path, `${path}~`), fs.chmodSync(`${path}~`, 0o755), fs.renameSync(`${path}~`, path)),
  ],
  ['a new name', (path) => fs.renameSync(path, `${path}.disabled`)],
  ['a removal', (path) => fs.rmSync(path)],
])('%s is a change', (_, change) => {
  const swirl = newSwirl();
  const before = takeFingerprint(swirl);
  change(`${swirl.directory}/patches/a.patch`);
  expect(hasChanged(swirl, before)).toBe(true);
});
