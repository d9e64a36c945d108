import fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { checksIn, controlFile, installing, listing } from '../support/findings.js';
import { PLAIN_C } from '../support/programs.js';
import { debField, read, sh, Tree, unpack } from '../support/tree.js';

const multiarch = sh(['dpkg-architecture', '-qDEB_HOST_MULTIARCH']);
const UNIT = '[Service]\nExecStart=/usr/local/bin/demo\nGroup=demod\n[Install]\nWantedBy=multi-user.target\n';

const upstream = {
  'demo.c': PLAIN_C,
  'shine.c': 'int shine(void) { return 0; }\n',
  'user.c': 'int shine(void);\nint main(void) { return shine(); }\n',
  'demo.service': UNIT,
  'demo.conf': 'secret\n',
  'cli.js': '#!/bin/sh\necho linked\n',
  tool: '#!/bin/sh\necho tool\n',
  windows: '#!/bin/sh\r\necho windows\r\n',
  bashful: '#!/bin/sh\nwords=(a b)\n',
  marked: '\ufeff#!/usr/bin/env sh -e\necho marked\n',
  bsd: '#!/usr/local/bin/bash\necho bsd\n',
};
const BUILD = `all: demo
\t$(CC) -shared -fPIC -Wl,-soname,libshine.so.1 -o libshine.so.1.0 shine.c
\tln -sf libshine.so.1.0 libshine.so.1
\t$(CC) -o user user.c libshine.so.1 -Wl,-rpath,$(CURDIR)
\tcp demo bundle && echo THE-APPLICATION >>bundle
`;
const CARELESS = [
  'install -D -t @/usr/bin demo bundle user windows bsd bashful marked',
  'install -D -m 644 -t @/usr/etc demo.conf',
  'install -D -m 600 demo.conf @/etc/demo/passwords',
  'install -D -m 644 demo.conf @/usr/man/man1/demo.1',
  'install -D -m 644 demo.conf @/usr/share/zsh/site-functions/_demo',
  'install -D -m 644 demo.conf @/usr/lib/python3.11/site-packages/demo.py',
  'install -D -m 644 demo.conf @/usr/share/icons/hicolor/icon-theme.cache',
  'install -D -m 644 demo.conf @/usr/share/mime/globs2',
  'install -D -m 644 demo.conf @/usr/share/mime/packages/demo.xml',
  'install -D -t @/usr/lib64 libshine.so.1.0',
  'install -D -m 644 -t @/etc/systemd/system demo.service',
  'mkdir -p @/usr/lib/sysusers.d @/var/run/demo @/bin',
  'echo "u demod - - /nonexistent" >@/usr/lib/sysusers.d/demo.conf',
  'ln -s /usr/bin/demo @/bin/demo',
  'ln -s @/usr/bin/demo @/usr/bin/staged',
  'ln -s $(CURDIR)/tool @/usr/bin/unbuilt',
  'install -D tool @/usr/bin/nested/tool',
  'install -D -t @/usr/share/demo cli.js',
  'ln -s ../share/demo/cli.js @/usr/bin/linked',
  `printf '#!/bin/sh\\nexec %s\\n' @/usr/bin/demo >wrapper && install wrapper @/usr/bin`,
  'install -D tool @/$(HOME)/.local/bin/personal',
  'install -D tool @/$(DESTDIR)/usr/bin/twice',
];

describe('a careless install step under the generated rules', () => {
  const tree = new Tree();
  let output, files;
  beforeAll(async () => {
    const script = `#!/bin/sh
set -ex
for program in demo bundle user windows bsd bashful marked staged unbuilt nested linked wrapper personal twice own; do $program; done
id demod
test -d /run/demo
cmp /etc/demo.conf /usr/etc/demo.conf
test ! -r /etc/demo/passwords
`;
    const Makefile = installing([...CARELESS, 'install -D tool @/usr/local/bin/own'], BUILD);
    tree.sourceSwirl('demo', { ...upstream, Makefile }, '', { test: script });
    output = await tree.succeed(['swirls/demo']);
    files = listing(tree.deb('demo'));
  });

  test('is mended, with a line for each kind of fault and no warning', () => {
    expect(checksIn(output, 'warning'), output).toEqual([]);
    expect(checksIn(output, 'note'), output).toEqual(
      expect.arrayContaining(
        `wrong-root usr-local usr-etc unsearched-directory lib64 site-packages merged-usr command-directory stray-directory
        shared-file build-link runpath build-path stale-path soname-link shebang sysusers unit-directory private-file
        command-mode payload syntax`.split(/\s+/),
      ),
    );
    expect(output).not.toContain('may not work');
  });

  test('gives a package that installs on a merged /usr, works and purges', () => tree.succeed(['test', 'swirls/demo']));

  test('leaves each file where Debian looks', () => {
    expect(Object.keys(files)).toEqual(
      expect.arrayContaining([
        '/usr/share/man/man1/demo.1.gz',
        '/usr/share/zsh/vendor-completions/_demo',
        '/usr/lib/python3/dist-packages/demo.py',
        '/usr/share/mime/packages/demo.xml',
        `/usr/lib/${multiarch}/libshine.so.1`,
      ]),
    );
    expect(Object.keys(files).join('\n')).not.toMatch(/icon-theme|globs2|^\/(bin|build|var|run)\/|lib64|local\//m);
    expect(controlFile(tree.deb('demo'), 'conffiles')).toContain('/etc/demo.conf');
    expect(files['/etc/demo/passwords']).toBe('-rw-------');
  });

  test('keeps a payload, and still strips the rest', () => {
    const root = unpack(tree.deb('demo'));
    expect(read(root, 'usr/bin/bundle')).toMatch(/THE-APPLICATION\n$/);
    expect(read(root, 'usr/bin/demo')).not.toContain('.symtab');
    expect(sh(['readelf', '-d', `${root}/usr/bin/user`])).not.toContain('/build');
  });

  test('sets the service up, after its user', () => {
    expect(controlFile(tree.deb('demo'), 'postinst')).toMatch(/systemd-sysusers[^]*tmpfiles[^]*enable 'demo.service'/);
    expect(controlFile(tree.deb('demo'), 'prerm')).toContain('demo.service');
    expect(sh('cat $(find . -name demo.service)', { cwd: unpack(tree.deb('demo')) })).toContain('=/usr/bin/demo\n');
  });

  test('tells the log and lint --packages the same', async () => {
    expect(sh('cat logs/*.log', { cwd: tree.root })).toMatch(
      /^notice: \[usr-etc\] \/usr\/etc\/demo.conf: .*moved to \/etc/m,
    );
    const { findings } = await tree.json(['lint', '--packages', 'swirls/demo']);
    const notes = findings.filter(({ severity }) => severity === 'note').map(({ rule }) => rule);
    expect([...new Set(notes)].sort()).toEqual(checksIn(output, 'note'));
  });

  test('is left alone by the checks that the swirl turns off', async () => {
    fs.appendFileSync(tree.path('swirls/demo/build'), 'REVISION=2\nSKIP_CHECKS="usr-etc shared-file privat-file"\n');
    const said = await tree.succeed(['swirls/demo']);
    expect(said).toContain('Did you mean private-file?');
    expect(said).not.toMatch(/\[(usr-etc|shared-file)\]/);
    expect(listing(tree.deb('demo', '1.0+swirl2'))).toMatchObject({
      '/usr/etc/demo.conf': '-rw-r--r--',
      '/usr/share/mime/globs2': '-rw-r--r--',
      '/etc/demo/passwords': '-rw-------',
    });
  });
});

test("under a swirl's own rules, the same faults only warn", async () => {
  const tree = new Tree();
  const rules = '#!/usr/bin/make -f\nexport PERL5LIB = /nowhere\n%:\n\tdh $@\noverride_dh_shlibdeps:\n';
  const Makefile = installing(
    CARELESS.filter((line) => !line.includes('@/bin/demo')),
    BUILD,
  );
  const output = await tree.succeed([
    tree.sourceSwirl('demo', { ...upstream, Makefile }, '', { 'debian/rules': rules }),
  ]);
  expect(checksIn(output, 'note')).toEqual([]);
  expect(checksIn(output, 'warning'), output).toEqual(
    expect.arrayContaining([
      'usr-etc',
      'shared-file',
      'build-link',
      'private-file',
      'payload',
      'sysusers',
      'unit-directory',
    ]),
  );
  expect(output).toMatch(/\[payload\].* Add to swirls\/demo\/build: OPTIONS="\$OPTIONS nostrip"\n/);
  expect(listing(tree.deb('demo'))).toMatchObject({
    '/usr/etc/demo.conf': '-rw-r--r--',
    '/etc/demo/passwords': '-rw-r--r--',
  });
  expect(debField(tree.deb('demo'), 'Depends')).toBe('');
});

test('rules that do without dh are checked too', async () => {
  const tree = new Tree();
  const rules = `#!/usr/bin/make -f
build clean:
binary:
\tinstall -D note.txt out/usr/etc/note.conf
\tmkdir out/DEBIAN
\tdpkg-gencontrol -Pout
\tdpkg-deb --root-owner-group --build out ..
`;
  const output = await tree.succeed([tree.textSwirl('bare', '', { 'debian/rules': rules })]);
  expect(checksIn(output, 'warning'), output).toEqual(['usr-etc']);
});

test('each package of a build is checked, on a release whose debhelper keeps units in /usr/lib', async () => {
  const tree = new Tree();
  const control = 'Package: one\nArchitecture: all\n\nPackage: two\nArchitecture: all\nDescription: second\n second\n';
  const Makefile = installing([
    'install -D -t @/usr/local/bin tool',
    'install -D -m 644 -t @/usr/lib/systemd/system one.service',
    'mkdir -p @/usr/bin && ln -s tool @/usr/bin/alias',
  ]);
  const source = { tool: upstream.tool, 'one.service': UNIT.replace('demo', 'tool'), Makefile };
  const swirl = tree.sourceSwirl('one', source, '', {
    'debian/control': control,
    'debian/one.install': 'usr/local\nusr/lib\n',
    'debian/two.install': 'usr/bin/alias\n',
  });
  const output = await tree.succeed(['--suite', 'trixie', swirl]);
  expect(checksIn(output, 'warning'), output).toEqual([]);
  const deb = sh('ls "$PWD"/repository*/one_*.deb', { cwd: tree.root });
  expect(Object.keys(listing(deb))).toEqual(
    expect.arrayContaining(['/usr/bin/tool', '/usr/lib/systemd/system/one.service']),
  );
  expect(controlFile(deb, 'postinst')).toContain('one.service');
});

test('what a swirl or upstream had already made to work is left alone', async () => {
  const tree = new Tree();
  const source = {
    tool: '#!/bin/sh\n. /usr/bin/tool-lib/common.sh\n',
    'common.sh': '#!/bin/sh\n',
    'etc/copied.conf': 'copied\n',
    Makefile: installing(
      [
        'install -D -t @/usr/bin tool',
        'install -D -t @/usr/bin/tool-lib common.sh',
        'install -D -m 644 etc/copied.conf @/usr/etc/linked.conf',
        'cp -r etc @/etc',
      ],
      '',
    ),
  };
  const output = await tree.succeed([
    tree.sourceSwirl('settled', source, '', { 'debian/links': 'usr/etc/linked.conf etc/linked.conf\n' }),
  ]);
  expect(output).not.toMatch(/^\w+: \[/m);
  expect(listing(tree.deb('settled'))).toMatchObject({
    '/usr/etc/linked.conf': '-rw-r--r--',
    '/etc/copied.conf': '-rw-r--r--',
    '/usr/bin/tool-lib/common.sh': '-rwxr-xr-x',
  });
});

test('a library without a version, in another package of the same build, becomes a dependency', async () => {
  const tree = new Tree();
  const Makefile = installing(
    ['install -D -t @/usr/bin user', 'install -D -t @/usr/lib libshine.so'],
    'all:\n\t$(CC) -shared -fPIC -o libshine.so shine.c\n\t$(CC) -o user user.c -L. -lshine\n',
  );
  const stanza = (name) => `Package: ${name}\nArchitecture: any\nDepends: \${shlibs:Depends}\nDescription: d\n d\n`;
  const lists = {
    'debian/control': `${stanza('one')}\n${stanza('two')}`,
    'debian/one.install': 'usr/bin\n',
    'debian/two.install': 'usr/lib\n',
  };
  await tree.succeed([tree.sourceSwirl('one', { ...upstream, Makefile }, '', lists)]);
  expect(debField(tree.deb('one'), 'Depends')).toContain('two (= 1.0+swirl1)');
});
