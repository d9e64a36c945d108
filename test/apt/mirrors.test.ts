import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { aptClient } from '../support/apt.js';
import { onHost } from '../support/host.js';
import { servePages } from '../support/server.js';
import { arch, sh, temporaryDirectory, Tree, writeFiles } from '../support/tree.js';

/** An archive of empty indexes, but for those of `packages`. Gives its URI. */
function archiveOf(origin, suites, packages = ['dpkg']) {
  const directory = temporaryDirectory(origin.replace(/\W/g, ''));
  const stanzas = packages.map(
    (name) => `Package: ${name}\nVersion: 1\nArchitecture: all\nFilename: x.deb\nSize: 1\n\n`,
  );
  for (const suite of suites) {
    const cwd = `${directory}/dists/${suite}`;
    writeFiles(cwd, {
      [`main/binary-${arch}/Packages`]: stanzas.join(''),
      [`universe/binary-${arch}/Packages`]:
        origin === 'Ubuntu' ? stanzas.join('').replace(/Package: /g, '$&universal-') : '',
    });
    const fields = {
      Origin: origin,
      Suite: suite,
      Codename: suite.replace(/-(updates|security)/, ''),
      Components: 'main universe',
      Architectures: arch,
    };
    const options = Object.entries(fields).flatMap(([name, value]) => [
      '-o',
      `APT::FTPArchive::Release::${name}=${value}`,
    ]);
    fs.writeFileSync(`${cwd}/Release`, `${sh(['apt-ftparchive', ...options, 'release', '.'], { cwd })}\n`);
  }
  return `file:${directory}`;
}

async function hostWith(osRelease, sources, files = {}, hasLists = true) {
  const client = aptClient(sources.map((source) => `deb [trusted=yes] ${source} main`).join('\n'));
  writeFiles(client.root, files);
  if (hasLists) await client.update();
  const tree = new Tree({ ...client.env, SWIRLBUILD_CACHE: temporaryDirectory() });
  const run = async (script) =>
    (await onHost(tree, script, { files: { '/etc/os-release': osRelease.replaceAll(' ', '\n') } })).all;
  return { tree, client, run };
}

describe.each([true, false])('a host (with lists: %s) builds for what it is made from:', (hasLists) => {
  test.each([
    ['Debian', 'ID=debian VERSION_CODENAME=trixie', 'Debian', 'trixie', ['Vendor', 'trixie']],
    [
      'LMDE',
      'ID=linuxmint VERSION_CODENAME=faye DEBIAN_CODENAME=bookworm',
      'Debian',
      'bookworm',
      ['linuxmint', 'faye'],
    ],
    ['Mint', 'ID=linuxmint VERSION_CODENAME=wilma UBUNTU_CODENAME=noble', 'Ubuntu', 'noble', ['linuxmint', 'wilma']],
    [
      'Ubuntu',
      'ID=ubuntu VERSION_CODENAME=unheard UBUNTU_CODENAME=unheard',
      'Ubuntu',
      'unheard',
      ['LP-PPA-x', 'unheard'],
    ],
    [
      'Raspberry Pi OS',
      'ID=raspbian VERSION_CODENAME=bookworm',
      'Raspbian',
      'bookworm',
      ['Raspberry Pi Foundation', 'bookworm'],
    ],
    ['another', 'ID=otheros VERSION_CODENAME="first"', 'Otheros', 'first', ['Otheros', 'first']],
  ])('%s', async (_, osRelease, origin, suite, [extraOrigin, extraSuite]) => {
    const main = archiveOf(origin, [suite]);
    const additions = `${archiveOf(extraOrigin, [extraSuite], ['theme'])} ${extraSuite}`;
    const { run } = await hostWith(osRelease, [additions, `${main} ${suite}`], {}, hasLists);
    expect(await run('$B deploy --check')).toContain(`${origin} ${suite}/${arch} comes from ${main}`);
  });
});

test("Ubuntu's pockets and universe are used, and none of the host's pins, hooks or defaults", async () => {
  const main = archiveOf('Ubuntu', ['noble'], ['base']);
  const updates = archiveOf('Ubuntu', ['noble-updates'], ['updated']);
  const { tree, client, run } = await hostWith('ID=ubuntu VERSION_CODENAME=noble', [
    `${main} noble`,
    `${updates} noble-updates`,
  ]);
  writeFiles(client.root, {
    'etc/apt/apt.conf.d/50mine': `APT::Default-Release "absent"; APT::Update::Pre-Invoke { "false"; };
      Acquire::IndexTargets::deb::Packages::DefaultEnabled "false"; APT::FTPArchive::SHA256 "false";`,
    'etc/apt/preferences.d/mine': 'Package: *\nPin: version *\nPin-Priority: -1\n',
  });
  tree.textSwirl('demo', 'BUILD_DEPENDS="base universal-base updated absent"');
  const output = await run('$B lint');
  expect(output).toContain('names absent, which is neither in Ubuntu noble');
  expect(output).toContain('1 error, 0 warnings');
});

test('a release that no source has is named, with the way out', async () => {
  const { run } = await hostWith('ID=ubuntu VERSION_CODENAME=noble', [`${archiveOf('Ubuntu', ['noble'])} noble`]);
  expect(await run('$B deploy --check --suite trixie')).toMatch(/no mirror of Debian trixie.*\n.*'mirror'/);
});

test("on a derivative, a repository that was made with 'suite' set stays in use", async () => {
  const { tree, run } = await hostWith('ID=linuxmint VERSION_CODENAME=faye DEBIAN_CODENAME=bookworm', []);
  expect(await run('$B repoupdate --suite bookworm')).toBe('repository: 0 packages');
  fs.mkdirSync(tree.path(`repository-bookworm-${arch}`));
  expect(await run('$B repoupdate --suite bookworm')).toBe(`repository-bookworm-${arch}: 0 packages`);
});

test("the host's proxy, found or set, and its login are used for the lists", async () => {
  const proxy = await servePages({});
  const mirror = await servePages({});
  const detector = `${writeFiles(temporaryDirectory(), { detect: `#!/bin/sh\necho ${proxy.url}\n` })}/detect`;
  for (const setting of [`Proxy-Auto-Detect "${detector}"`, `Proxy "${proxy.url.replace('//', '//ada:madeup@')}"`]) {
    const client = aptClient();
    writeFiles(client.root, { 'etc/apt/apt.conf.d/proxy': `Acquire::http::${setting};` });
    const tree = new Tree({
      ...client.env,
      SWIRLBUILD_CACHE: temporaryDirectory(),
      SWIRLBUILD_MIRROR: mirror.url,
      no_proxy: '',
    });
    proxy.requests.length = 0;
    await tree.succeed(['lint', tree.textSwirl('demo')]);
    expect([proxy.requests[0].url.startsWith(mirror.url), mirror.requests]).toEqual([true, []]);
    expect(
      sh([
        'find',
        tree.env.SWIRLBUILD_CACHE,
        '-type',
        'f',
        '-perm',
        '/044',
        '-exec',
        'grep',
        '-l',
        'madeup',
        '{}',
        ';',
      ]),
    ).toBe('');
  }
  expect(proxy.requests[0].headers['proxy-authorization']).toBe(`Basic ${btoa('ada:madeup')}`);
});

test('an archive of debugging symbols, a keybox and an untidy entry do not mislead the choice', async () => {
  const main = archiveOf('Ubuntu', ['noble']);
  const symbols = archiveOf('Ubuntu', ['noble', 'noble-updates'], ['dpkg-dbgsym']);
  const untidy = ` # mine\nTypes: deb\nURIs: ${symbols}\nSuites: noble-updates\n \nComponents: main\nTrusted: yes\n`;
  const { tree, run } = await hostWith('ID=ubuntu VERSION_CODENAME=noble', [`${symbols} noble`, `${main} noble`], {
    'etc/apt/sources.list.d/a.sources': untidy,
    'etc/apt/trusted.gpg.d/a.gpg': '\0\0\0 \x01\x01\0\x02KBXf',
  });
  expect(await run('$B deploy --check')).toContain(`comes from ${main}`);
  tree.textSwirl('demo', 'BUILD_DEPENDS="dpkg dpkg-dbgsym"');
  expect(await run('$B lint')).toMatch(/names dpkg-dbgsym, which[^]*1 error, 0 warnings/);
  expect(sh('cat v1/archive/Packages-*/etc/sources.list', { cwd: tree.env.SWIRLBUILD_CACHE })).not.toContain(
    'signed-by',
  );
});
