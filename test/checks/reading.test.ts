import fc from 'fast-check';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { parseFinding } from '../../src/checks/findings.js';
import { respelling } from '../../src/debian/version-order.js';
import { STAGED_CHECKS } from '../../src/recipe/check-names.js';
import { parsePermissions } from '../../src/recipe/permissions.js';
import { editAsLine } from '../../src/text/finding.js';
import { checkout, read, sh, Tree } from '../support/tree.js';

const dpkgSorts = (...versions) =>
  versions
    .slice(1)
    .every((version, index) =>
      sh(`dpkg --compare-versions ${versions[index]}+swirl1 lt ${version}+swirl1 && echo yes || :`),
    );

test('the table names every check, and the manual does too', () => {
  const files = fs.readdirSync(`${checkout}/src/checks/staged/checks`).filter((name) => name.endsWith('.pl'));
  expect(STAGED_CHECKS.map((name) => `${name}.pl`).sort()).toEqual(files.sort());
  const manual = read(checkout, 'infrastructure/docs/swirlbuild.5.md');
  expect(STAGED_CHECKS.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});

test.each([
  ['3.3', '3.3a', '3.3b', '3.3.1', '3.4'],
  ['1.9.15', '1.9.15p2', '1.9.15p10', '1.9.16'],
  ['1.0', '1.0+git20240105', '1.0+git20240301', '1.0.1'],
  ['1.0', '1.0post1', '1.1'],
  ['1.9', '2.0.alpha1', '2.0.beta', '2.0.rc1', '2.0', '2.0.post1'],
  ['1.9', '2.0a1', '2.0b1', '2.0rc1', '2.0'],
])('once respelt, dpkg sorts %s, %s, %s and on as upstream does', (...releases) => {
  const respelt = releases.map((version) => respelling(version)?.version ?? version);
  expect(dpkgSorts(...respelt), respelt.join(' ')).toBe(true);
  expect(dpkgSorts(...releases)).toBe(respelt.join() === releases.join());
});

test('a plain version, a date and a snapshot need no other spelling', () => {
  expect(['1.2.3', '2024a', '0~git20240105.1a2b3c4', '2.0~rc1'].map(respelling)).toEqual(Array(4).fill(undefined));
});

test('lint names the spelling, and the option gives it to the package alone', async () => {
  const tree = new Tree();
  const swirl = tree.textSwirl('letter', 'VERSION=3.3a');
  const { findings } = await tree.json(['lint', swirl]);
  expect(findings).toMatchObject([{ rule: 'version-order', remedy: expect.stringContaining('VERSION=3.3.0a') }]);
  fs.appendFileSync(tree.path(swirl, 'build'), `${editAsLine(findings[0].edit).line}\n`);
  expect(await tree.json(['info', swirl])).toMatchObject({ version: '3.3.0a+swirl1', upstreamVersion: '3.3a' });
  expect((await tree.json(['lint', swirl])).findings).toEqual([]);
});

test('PERMISSIONS are read as people write them', () => {
  expect(
    parsePermissions(
      ', 4755 /usr/bin/a b, 640 root:adm etc/a,b # why\n\t750 demo /var/lib/demo/\ncap_chown,cap_kill=ep /x',
    ),
  ).toEqual([
    { mode: '4755', owner: '', path: '/usr/bin/a b' },
    { mode: '640', owner: 'root:adm', path: '/etc/a,b' },
    { mode: '750', owner: 'demo:demo', path: '/var/lib/demo' },
    { mode: 'cap_chown,cap_kill=ep', owner: '', path: '/x' },
  ]);
  for (const line of ['u+s /usr/bin/a', '4755', '9755 /a', 'cap_kill=ep root /a'])
    expect(() => parsePermissions(line)).toThrow(line);
});

test('the line for an edit keeps its text as text', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'a $`"\'\\;(){}!*#é') }), (add) => {
      const { line } = editAsLine({ variable: 'PERMISSIONS', add });
      expect(sh(['dash', '-c', `PERMISSIONS=old\n${line}\nprintf %s "$PERMISSIONS"`])).toBe(`old, ${add}`);
    }),
    { seed: 13, numRuns: 40 },
  );
});

test('a line in the log cannot suggest an edit that no check makes', () => {
  const editOf = (...words) => parseFinding(`swirlbuild: check: empty\twarning\ttext\t\t${words.join('\t')}`).edit;
  expect(editOf('add', 'RUN_DEPENDS', 'jq')).toEqual({ variable: 'RUN_DEPENDS', add: 'jq' });
  expect([
    editOf('set', 'SOURCE', 'x'),
    editOf('set', 'RUN_DEPENDS', 'x'),
    editOf('add', 'OPTIONS', 'nocheck'),
    editOf('line', 'build', 'x'),
    editOf('line', 'debian/../a.install', 'x'),
  ]).toEqual(Array(5).fill(undefined));
});
