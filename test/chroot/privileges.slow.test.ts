import { expect, test } from 'vitest';
import { ordinaryUser, USER_ID } from '../support/ordinary-user.js';
import { MAKE_PROJECT, rulesRunning } from '../support/programs.js';
import { openTerminal } from '../support/terminal.js';
import { asRoot, sh, Tree } from '../support/tree.js';

function userWithSwirls(options) {
  const user = ordinaryUser(options);
  const tree = new Tree();
  tree.textSwirl('tool');
  tree.textSwirl(
    'demo',
    'SWIRL_DEPENDS=swirls/tool BUILD_DEPENDS="tool ed"',
    rulesRunning(
      'test "$(id -u)" != 0; command -v ed; cat /usr/share/tool/note.txt; touch /dev/shm/x; ls /sys/kernel; script -qec true /dev/null',
    ),
  );
  tree.sourceSwirl('compiled', MAKE_PROJECT, 'DEBUG_RMPKG=1');
  tree.textSwirl('fails', '', rulesRunning('false'));
  sh(['cp', '-r', tree.root, `${user.home}/tree`]);
  user.takeOver();
  const succeed = async (...args) => {
    const { exitCode, all } = await user.run(...args);
    expect(exitCode, all).toBe(0);
    return all;
  };
  const foreignFiles = (directory) => sh([...asRoot, 'find', `${user.home}/${directory}`, '!', '-uid', `${USER_ID}`]);
  return { ...user, succeed, foreignFiles, tree };
}

test('a user with subordinate ids and no sudo builds on a noexec home, owns the results, and can clean up', async () => {
  const setUp = `cd "$(getent passwd tester | cut -d: -f6)"; install -d -o tester .cache
    for place in .cache tree; do mount --bind $place $place; mount -o remount,bind,noexec,nosuid,nodev $place; done`;
  const user = userWithSwirls({ setUp });
  expect(await user.succeed('deploy', '--check')).toContain('in a user namespace');
  expect(await user.succeed('swirls/demo')).not.toMatch(/sudo,|copying/);
  await user.succeed('swirls/compiled');
  expect(await user.succeed('swirls/compiled')).toContain('resumed');
  expect(user.foreignFiles('tree')).toBe('');
  await user.succeed('clean', 'all');
  expect(user.foreignFiles('.cache')).toBe('');
});

test('without user namespaces sudo is used, and without overlayfs a copy; each says why', async () => {
  // overlayfs cannot keep its upper directory on another overlayfs, which is what containers offer.
  const setUp =
    'cd "$(getent passwd tester | cut -d: -f6)"; install -d -o tester .cache l u w; mount -t overlay -o lowerdir=l,upperdir=u,workdir=w c .cache';
  const user = userWithSwirls({ subordinateIds: false, sudo: true, setUp });
  const output = await user.succeed('swirls/demo');
  expect(output.match(/^note: (using|copying).*/gm)).toEqual([
    'note: using sudo, because tester has no subordinate ids',
    `note: copying the build root, because overlayfs does not work in ${user.home}/.cache/swirlbuild/v1`,
  ]);
  expect(user.foreignFiles('tree')).toBe('');

  const terminal = openTerminal(user.tree);
  terminal.type(`${user.command.join(' ')} swirls/fails; echo "status=$?"`);
  await terminal.waitFor(/\(swirlbuild\)root/);
  terminal.type('echo inside-$((1+1)); exit');
  await terminal.waitFor(/inside-2[^]*status=1/);
  await user.succeed('clean', 'all');
  expect(user.foreignFiles('u')).toBe('');
});

test('with neither, or without the tools, the command that mends it is given', async () => {
  const user = userWithSwirls({ subordinateIds: false, setUp: 'mount --bind /dev/null /usr/bin/mmdebstrap' });
  const check = await user.run('deploy', '--check');
  expect(check.exitCode).toBe(1);
  expect(check.all).toMatch(
    /sudo apt-get install --no-install-recommends mmdebstrap\n[^]*sudo usermod --add-subuids 100000-165535/,
  );
  expect((await user.run('swirls/tool')).all).toMatch(/host tools are missing: mmdebstrap\n.*Pass --yes/);
});
