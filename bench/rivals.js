// The other ways to build a source, set up as their users would.
import { existsSync, mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { home, hostSources, run, scratch, write } from './support.js';

const roots = join(home, 'rivals');
const JOBS = `-j${availableParallelism()}`;
const env = { HOME: roots };

async function bootstrap(name, include) {
  const target = join(roots, name);
  if (existsSync(target)) return target;
  mkdirSync(roots, { recursive: true });
  const options = (await run(['apt-config', 'dump']))
    .split('\n')
    .filter((line) => /^Acquire::(Check-|https?::Proxy)/.test(line));
  const flags = [...options, 'APT::Install-Recommends "false";', 'Acquire::Languages "none";'].map(
    (option) => `--aptopt=${option}`,
  );
  const quietManuals =
    '--essential-hook=echo man-db man-db/auto-update boolean false | chroot "$1" debconf-set-selections';
  const suite = await run('. /etc/os-release; echo "$VERSION_CODENAME"');
  const partial = join(roots, `partial-${name}`);
  await run(['rm', '-rf', '--one-file-system', partial]);
  await run([
    'mmdebstrap',
    '--variant=buildd',
    `--include=${include}`,
    '--skip=cleanup/apt/lists',
    quietManuals,
    ...flags,
    suite,
    partial,
    ...(await hostSources()),
  ]);
  await run(['mv', partial, target]);
  return target;
}

function configure(name, lines) {
  const places = ['aptcache', 'build', 'result'].map((part) => join(part === 'aptcache' ? roots : scratch, part));
  for (const place of places) mkdirSync(place, { recursive: true });
  const shared = `APTCACHE=${places[0]}\nBUILDPLACE=${places[1]}\nBUILDRESULT=${places[2]}\nUSENETWORK=yes\nDEBBUILDOPTS="${JOBS} --build=binary"\nSOURCE_ONLY_CHANGES=no\n`;
  write(join(scratch, name), `${shared}${lines}\n`);
  return ['--configfile', join(scratch, name)];
}

/** What the original tool does: pbuilder's defaults, with an update before each build. */
export async function classicPbuilder() {
  const options = configure('classic.rc', `BASETGZ=${await bootstrap('base.tgz', 'aptitude,fakeroot')}`);
  return async (dsc) => {
    await run(['pbuilder', 'update', ...options], { env });
    await run(['pbuilder', 'build', ...options, dsc], { env });
  };
}

export async function tunedCowbuilder() {
  const base = await bootstrap('base.cow', 'debhelper,fakeroot,eatmydata,cowdancer');
  const options = configure(
    'cow.rc',
    'EATMYDATA=yes\nUSECGROUP=no\nPBUILDERSATISFYDEPENDSCMD=/usr/lib/pbuilder/pbuilder-satisfydepends-apt',
  );
  await run(['cowbuilder', '--update', '--basepath', base, ...options], { env });
  return (dsc) => run(['cowbuilder', '--build', dsc, '--basepath', base, ...options], { env });
}

/** A root with one package's build dependencies installed. `unpack` is not part of the time. */
export async function readyRoot(name, dsc) {
  const root = join(scratch, `floor-${name}`);
  const inRoot = (script) =>
    run([
      'unshare',
      '--mount',
      '--pid',
      '--fork',
      `--mount-proc=${root}/proc`,
      'chroot',
      root,
      'env',
      '-i',
      'PATH=/usr/sbin:/usr/bin',
      'LC_ALL=C.UTF-8',
      'sh',
      '-ec',
      script,
    ]);
  const asUser = (script) =>
    inRoot(`cd /build; exec setpriv --reuid=65534 --regid=65534 --clear-groups sh -ec '${script}'`);
  await run(['cp', '-a', await bootstrap('base.cow', 'debhelper,fakeroot,eatmydata,cowdancer'), root]);
  await run(['cp', '-a', dirname(dsc), join(root, 'source')]);
  await inRoot(
    `install -d -o nobody /build; DEBIAN_FRONTEND=noninteractive eatmydata apt-get -y build-dep /source/${basename(dsc)}`,
  );
  return {
    unpack: () => asUser(`rm -rf ./*; dpkg-source -x /source/${basename(dsc)} source`),
    build: (flags = '') => asUser(`cd source; dpkg-buildpackage -us -uc -b ${JOBS} ${flags}`),
  };
}

/** `ogni build` as root in a throwaway root, where it may install what it wants from Debian. */
export async function ognibuild() {
  const base = await bootstrap(
    'ognibuild',
    'ognibuild,brz-debian,python3-build,python3-debmutate,apt-file,ca-certificates',
  );
  const root = join(scratch, 'ognibuild');
  const enter = (place, script, ...args) => [
    ...['unshare', '--mount', '--pid', '--fork', '--kill-child', `--mount-proc=${place}/proc`, 'chroot', place],
    ...['env', '-i', 'HOME=/root', 'PATH=/usr/sbin:/usr/bin', 'LC_ALL=C.UTF-8', 'DEBIAN_FRONTEND=noninteractive'],
    ...['PIP_NO_INDEX=1', 'sh', '-ec', script, 'sh', ...args],
  ];
  await run(enter(base, 'echo force-unsafe-io >/etc/dpkg/dpkg.cfg.d/fast; apt-file update'));
  // To choose among packages it would ask a database on the Internet. The shortest name is what it falls back on.
  write(
    join(base, 'usr/lib/python3/dist-packages/ognibuild/debian/udd.py'),
    'def popcon_tie_breaker(candidates):\n    return min(candidates, key=lambda item: len(min(item.package_names())))\n',
  );
  const builds = async (tarball) => {
    await run(['rm', '-rf', '--one-file-system', root]);
    await run(['cp', '-a', base, root]);
    await run(['cp', tarball, join(root, 'tarball')]);
    const script =
      'mkdir /source; cd /source; tar xf /tarball; [ ! -d "$(ls)" ] || cd "$(ls)"; ogni --resolve=apt build';
    try {
      await run(['timeout', '--signal=KILL', '10m', ...enter(root, script)]);
      return 'yes';
    } catch (error) {
      console.error(`${error.stdout.slice(-600)}\n${error.stderr.slice(-600)}`);
      return error.stderr.includes('No build tools found') ? 'no: finds no build system' : 'no';
    }
  };
  // A rival that is set up wrongly would fail on everything, and flatter us.
  write(join(scratch, 'control/a.c'), '#include <zlib.h>\nint main(void) {}\n');
  write(join(scratch, 'control/Makefile'), 'all: a\n');
  await run(['tar', '-cf', 'control.tar', 'control'], { cwd: scratch });
  if ((await builds(join(scratch, 'control.tar'))) !== 'yes') throw new Error('ognibuild cannot even add zlib1g-dev');
  return builds;
}
