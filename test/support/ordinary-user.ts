import { execa } from 'execa';
import { asRoot, checkout, cleanUpAsRoot, sh, temporaryDirectory, writeFiles } from './tree.js';

export const USER_ID = 60123;

/**
 * An account that exists only in a private copy of /etc, with a copy of the program as npm would install it.
 * `setUp` is a script that runs as root in that mount namespace before each command.
 */
export function ordinaryUser({ subordinateIds = true, sudo = false, setUp = '' } = {}) {
  cleanUpAsRoot();
  const home = temporaryDirectory('home');
  sh([
    'cp',
    '-r',
    ...['dist', 'infrastructure', 'package.json'].map((name) => `${checkout}/${name}`),
    process.execPath,
    home,
  ]);
  const ranges = subordinateIds ? 'tester:3000000:65536' : '';
  const enter = writeFiles(temporaryDirectory(), {
    enter: `#!/bin/sh -e
      mount -t tmpfs private ${home}/.private; mkdir ${home}/.private/upper ${home}/.private/work
      mount -t overlay -o lowerdir=/etc,upperdir=${home}/.private/upper,workdir=${home}/.private/work etc /etc
      echo 'tester:x:${USER_ID}:${USER_ID}::${home}:/bin/sh' >>/etc/passwd; echo 'tester:x:${USER_ID}:' >>/etc/group; echo 'tester:*:20000::::::' >>/etc/shadow
      echo '${ranges}' >/etc/subuid; echo '${ranges}' >/etc/subgid
      ${sudo ? "echo 'tester ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/tester" : ''}
      ${setUp}
      cd ${home}
      exec setpriv --reuid=${USER_ID} --regid=${USER_ID} --clear-groups env -i HOME=${home} TERM="$TERM" PATH=/usr/bin:/bin \\
        $(env | grep -i '^[a-z]*_proxy=') ./node dist/js/main.cjs --root tree "$@"`,
  });
  writeFiles(home, { '.private/keep': '' });
  const command = [...asRoot, 'unshare', '--mount', `${enter}/enter`];
  return {
    home,
    command,
    /** Gives the user everything put in the home directory so far. */
    takeOver: () => sh([...asRoot, 'chown', '-R', `${USER_ID}:${USER_ID}`, home]),
    run: (...args) => execa(command[0], [...command.slice(1), ...args], { reject: false, all: true, input: '' }),
  };
}
