import { execa } from 'execa';
import fs from 'node:fs';
import { userInfo } from 'node:os';
import { expect, onTestFinished, test } from 'vitest';
import { makeDeb } from '../support/apt.js';
import { ensureSharedBase } from '../support/private-cache.js';
import { rulesRunning } from '../support/programs.js';
import { serve } from '../support/server.js';
import { asRoot, isRoot, read, sh, sharedCache, temporaryDirectory, Tree, until, writeFiles } from '../support/tree.js';

const descendants = (pid) =>
  sh(`pgrep -P ${pid} || :`)
    .split('\n')
    .filter(Boolean)
    .flatMap((child) => [child, ...descendants(child)]);

/** A real sshd on loopback, whose sessions start in a home directory of its own. */
async function startHost(name, keys) {
  const probe = await serve(() => {});
  const { port } = new URL(probe.url);
  probe.stop();
  const home = temporaryDirectory(name);
  writeFiles(home, {
    sshd_config: `ListenAddress 127.0.0.1:${port}\nHostKey ${keys}/key\nAuthorizedKeysFile ${keys}/key.pub\nStrictModes no\nPidFile none\nUsePAM ${isRoot ? 'yes' : 'no'}
      SetEnv HOME=${home} HOST_NAME=${name} SWIRLBUILD_CACHE=${sharedCache}\nForceCommand cd ${home} && PATH=${process.execPath.replace(/[^/]*$/, '')}:$PATH && eval "$SSH_ORIGINAL_COMMAND"\n`,
  });
  const sshd = execa('/usr/sbin/sshd', ['-D', '-e', '-f', `${home}/sshd_config`], { reject: false });
  onTestFinished(() => void sshd.kill());
  let said = '';
  sshd.stderr.on('data', (text) => (said += text));
  await until(() => said).toContain('Server listening');
  const login = `ssh -F /dev/null -p ${port} -i ${keys}/key -o StrictHostKeyChecking=no -o UserKnownHostsFile=/dev/null -o LogLevel=error ${userInfo().username}@127.0.0.1`;
  return { login, home, kill: () => sh(`kill -KILL ${[sshd.pid, ...descendants(sshd.pid)].join(' ')} || :`) };
}

test("--hosts spreads shards over ssh, retries a dead host's elsewhere, and merges packages, logs and reports", async () => {
  await ensureSharedBase();
  sh([...asRoot, 'mkdir', '-p', '/run/sshd']);
  const keys = temporaryDirectory();
  sh(['ssh-keygen', '-q', '-t', 'ed25519', '-N', '', '-f', `${keys}/key`]);
  const [steady, doomed] = [await startHost('steady', keys), await startHost('doomed', keys)];

  const tree = new Tree({ HOME: temporaryDirectory() });
  const marks = temporaryDirectory();
  const hook = `prebuild() { echo "$buildswirl_is_at" >${marks}/$HOST_NAME; [ $HOST_NAME = steady ] || sleep 600; }`;
  await tree.succeed(['repo', 'add', makeDeb(temporaryDirectory(), 'third-party', '1')]);
  tree.textSwirl('lib', hook);
  tree.textSwirl('app', `${hook}\nBUILD_DEPENDS="lib third-party"`);
  tree.textSwirl('solo', hook);
  tree.textSwirl('zz-broken', `${hook}\nLICENSE=absent`);
  writeFiles(tree.root, { hosts: `# two builders\r\n${steady.login}\r\n${doomed.login}\r\n` });

  const running = tree.start(['masstest', '--hosts', 'hosts']);
  await until(() => fs.existsSync(`${marks}/doomed`) || running.exitCode !== null).toBe(true);
  doomed.kill();
  const { exitCode, all } = await running;
  expect(all).toContain('3 built, 0 up to date, 1 failed, 0 skipped');
  expect(exitCode).toBe(1);
  expect([read(marks, 'steady').startsWith(steady.home), read(marks, 'doomed').startsWith(doomed.home)]).toEqual([
    true,
    true,
  ]);
  expect((await tree.json(['repo', 'list'])).packages.map(({ name }) => name)).toEqual([
    'app',
    'lib',
    'solo',
    'third-party',
  ]);
  const { swirls } = JSON.parse(read(tree.path('logs/masstest/report.json')));
  expect(
    swirls.map(({ name, outcome, log }) => `${name} ${outcome} ${read(log).includes('==> source')}`).sort(),
  ).toEqual(['app built true', 'lib built true', 'solo built true', 'zz-broken failed true']);
  expect(await tree.succeed(['swirls/app'])).toMatch(/is already built:/);

  writeFiles(tree.root, { hosts: doomed.login });
  expect(await tree.fail(['masstest', '--hosts', 'hosts', 'swirls/solo'])).toContain('no host finished its shard');

  writeFiles(tree.root, { hosts: ':\n' });
  tree.textSwirl('here', '', rulesRunning('test "$DEB_BUILD_PROFILES" = nodoc'));
  expect(
    await tree.succeed(['masstest', '--hosts', 'hosts', 'swirls/here'], { DEB_BUILD_PROFILES: 'nodoc' }),
  ).toContain('1 built');
});
