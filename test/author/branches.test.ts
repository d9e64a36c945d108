import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nextSnapshot } from '../../src/author/snapshots.js';
import { compareVersions, debianVersion } from '../../src/debian/version.js';
import { gitProject } from '../support/git.js';
import { serveDirectory } from '../support/server.js';
import { buildfile, read, temporaryDirectory, Tree } from '../support/tree.js';

test("a branch's version rises with each move, whatever the commits' dates and hashes", () => {
  const starts = [
    '0',
    '1.2',
    'v1.2-rc1',
    '20240105',
    '0~git20240105',
    '1.0.0+git20240105.9999999',
    '0~git20991231.235959.fffffff',
    '0~git20240199',
  ];
  const commit = fc.tuple(fc.integer({ min: 1_704_400_000, max: 1_704_500_000 }), fc.stringMatching(/^[0-9a-f]{7}$/));
  fc.assert(
    fc.property(fc.constantFrom(...starts), fc.array(commit, { maxLength: 4 }), (start, commits) => {
      commits.reduce((current, [time, hash]) => {
        const next = nextSnapshot(current, time, hash);
        expect(compareVersions(`${debianVersion(next)}+swirl1`, `${debianVersion(current)}+swirl9`)).toBe(1);
        return next;
      }, start);
    }),
    { seed: 16 },
  );
});

test.each(['git+SITE/ada/widget#branch=main', 'SITE/ada/widget/archive/refs/heads/main.tar.gz', 'git+SITE/ada/widget'])(
  '%s is pinned to a commit, which bump moves',
  async (address) => {
    const site = temporaryDirectory();
    const { url } = await serveDirectory(site);
    const project = gitProject(`${site}/ada/widget`, { widget: '#!/bin/sh\necho one\n' });
    const tree = new Tree();
    await tree.succeed(['new', address.replace('SITE', url), 'swirl']);
    const first = read(tree.path('swirl/build'));
    expect(first).toContain(`#commit=${project.commit}"`);
    expect(await tree.succeed(['bump', 'swirl'])).toContain(
      `already at 0~git20240506.070809.${project.commit.slice(0, 7)}`,
    );

    const next = project.add({ widget: '#!/bin/sh\necho two\n' });
    const version = `0~git20240506.070810.${next.slice(0, 7)}`;
    expect((await tree.json(['outdated', 'swirl'])).swirls).toMatchObject([{ state: 'outdated', newest: version }]);
    await tree.succeed(['bump', 'swirl']);
    expect(read(tree.path('swirl/build'))).toBe(first.replace(project.commit, next).replace(/0~git[\w.]+/, version));
    expect(read((await tree.prepare('swirl')).source, 'widget')).toContain('two');
  },
);

test.each([
  ['SOURCE=git+REPOSITORY#tag=v1 WATCH_BRANCH=main', 'pins no commit'],
  ['SOURCE=git+REPOSITORY#commit=abcdef1 WATCH_BRANCH=master', 'has no branch master'],
  ['SOURCE=git+REPOSITORY#tag=v$VERSION WATCH_SERIES=3.x', 'no release is of the series 3'],
])('%s cannot be bumped', async (variables, message) => {
  const repository = `${temporaryDirectory()}/a.git`;
  gitProject(repository, { a: '' }).tag('v30.1');
  const tree = new Tree();
  const swirl = tree.swirl('widget', {
    build: buildfile('widget', variables.replace('REPOSITORY', `file://${repository}`)),
  });
  expect(await tree.fail(['bump', swirl])).toContain(message);
});
