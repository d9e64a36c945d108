import fs from 'node:fs';
import { expect, test } from 'vitest';
import { rulesRunning } from '../support/programs.js';
import { arch, read, Tree } from '../support/tree.js';

test('test installs into a minimal root, upgrades, and reports a missing dependency and leftover files', async () => {
  const tree = new Tree();
  const files = {
    test: '#!/bin/sh -e\ncat /usr/share/tried/note.txt\nif command -v gcc; then exit 1; fi\ned --version\n',
  };
  const swirl = tree.textSwirl('tried', '', files);
  expect(await tree.fail(['test', swirl])).toContain('Build it first');
  await tree.succeed([swirl]);
  expect(await tree.fail(['test', swirl])).toMatch(
    /the swirl's test failed with status 127[^]*ed: not found[^]*RUN_DEPENDS/,
  );

  const postinst = '#!/bin/sh\n[ -z "$2" ] || echo "$2" >/var/lib/tried-upgraded\n';
  tree.textSwirl('tried', 'REVISION=2 RUN_DEPENDS=ed', { 'debian/postinst': postinst });
  const output = await tree.fail(['masstest', '--test']);
  expect(output).toMatch(/failed in upgrade: purging left 1 file behind\n.*\/var\/lib\/tried-upgraded/);
  const [{ phases, seconds, startedAt, testedAt }] = JSON.parse(read(tree.path('logs/masstest/report.json'))).swirls;
  expect(phases.map(({ name }) => name).slice(-4)).toEqual(['publish', 'files', 'test', 'upgrade']);
  const ofPhases = phases.reduce((sum, phase) => sum + phase.seconds, 0);
  expect([seconds >= ofPhases, testedAt > startedAt]).toEqual([true, true]);
  const [, minutes = 0, rest] = /took (?:(\d+)m)?([\d.]+)s/.exec(read(tree.path('logs/masstest/index.html')));
  expect(60 * minutes + Number(rest)).toBeGreaterThan(ofPhases - 0.6);
});

test('reproduce confirms a package, or names what differs, and publishes nothing', async () => {
  const tree = new Tree();
  const [steady, random] = [
    tree.textSwirl('steady'),
    tree.textSwirl('random', '', rulesRunning('date +%N >clock.txt')),
  ];
  await tree.succeed(['masstest', '--jobs', '2']);
  const published = fs.readFileSync(tree.deb('random'));
  expect(read(tree.path('repository', `steady_1.0+swirl1_${arch}.buildinfo`))).toContain('Installed-Build-Depends');
  expect(await tree.succeed(['reproduce', steady])).toContain('is reproducible');
  const output = await tree.fail(['reproduce', random]);
  expect(output).toContain('/usr/share/random/clock.txt: content');
  expect(output).not.toContain('note.txt');
  expect(fs.readFileSync(tree.deb('random'))).toEqual(published);
});
