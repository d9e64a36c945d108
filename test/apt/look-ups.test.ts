import fc from 'fast-check';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { parseDepends, withPackages } from '../../src/apt/dependency-graph.js';
import { linesStartingWith } from '../../src/files/sorted-lines.js';
import { temporaryDirectory } from '../support/tree.js';

test('a look-up in a sorted file finds what reading all of it would', () => {
  const path = `${temporaryDirectory()}/table`;
  const key = fc.string({ unit: fc.constantFrom(...'ab1'), maxLength: 3 });
  fc.assert(
    fc.property(
      fc.array(fc.tuple(key, fc.integer({ min: 1, max: 1500 })), { maxLength: 30 }),
      key,
      (groups, wanted) => {
        const lines = groups
          .flatMap(([name, count]) => Array.from({ length: count }, (_, n) => `${name} usr/include/file-${n}.h`))
          .sort();
        fs.writeFileSync(path, lines.map((line) => `${line}\n`).join(''));
        const expected = lines
          .filter((line) => line.startsWith(`${wanted} `))
          .map((line) => line.slice(wanted.length + 1));
        expect(linesStartingWith(path, `${wanted} `).join()).toBe(expected.join());
      },
    ),
    { seed: 14, numRuns: 60 },
  );
});

test("apt's alternatives, virtual packages and conflicts are followed", () => {
  const graph = parseDepends(`viewer
 |Depends: tls-one (>= 2)
  Depends: <tls>
    tls-one
    tls-two
  PreDepends: libc
  Conflicts: libc (<< 1)
client
  Depends: tls-two
tls-one
  Conflicts: <tls>
    tls-one
    tls-two
tls-two
broken
  Depends: <nothing>
libc
<tls>
`);
  const adding = (installed, ...names) => withPackages(graph, new Set(installed), names);
  expect(adding([], 'viewer')).toEqual(new Set(['viewer', 'libc', 'tls-one']));
  expect(adding([], 'viewer', 'client')).toEqual(new Set(['viewer', 'client', 'libc', 'tls-two']));
  expect([adding(['tls-one'], 'client'), adding([], 'broken'), adding([], 'unknown')]).toEqual(
    Array(3).fill(undefined),
  );
});
