import fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { checksIn, followAdvice, installing, listing } from '../support/findings.js';
import { PLAIN_C } from '../support/programs.js';
import { debField, read, Tree } from '../support/tree.js';

describe('what only the packager can decide', () => {
  const tree = new Tree();
  const odd = `it's $(odd) "x"`;
  let output;
  beforeAll(async () => {
    const source = {
      'demo.c': PLAIN_C,
      'own.c': 'int own(void) { return 0; }\n',
      'user.c': 'int own(void);\nint main(void) { return own(); }\n',
      calculate: '#!/usr/bin/env -S tclsh -encoding utf-8\nputs 3\n',
      copy: '#!/usr/bin/perl\nuse File::Copy;\n',
      plain: '#!/usr/bin/perl\nuse strict;\nuse Cwd;\n',
      [odd]: '#!/bin/sh\n',
      'demo.service': '[Service]\nExecStart=/usr/sbin/demo\nUser=demod\n',
      Makefile: installing(
        [
          'install -D -t @/usr/bin demo user calculate copy plain',
          'install -m 4755 demo @/usr/bin/helper',
          'install -m 4755 it* @/usr/bin',
          'install -D -g games -m 2755 demo @/usr/games/game',
          'sudo useradd --system -d /nonexistent -s /bin/false demod',
          'install -D -o demod -g demod -m 640 plain @/etc/demo.conf',
          'sudo setcap cap_net_raw=+ep @/usr/bin/demo',
          'install -m 600 plain @/etc/key && install -d @/var/lib/other && chown root.others @/var/lib/other',
          'install -D -t @/usr/lib/demo libown.so',
          'install -D -m 644 -t @/lib/systemd/system demo.service',
        ],
        'all: demo\n\t$(CC) -shared -fPIC -o libown.so own.c\n\t$(CC) -o user user.c -L. -lown\n',
      ),
    };
    const script = `#!/bin/sh
set -ex
nickname && calculate && copy && user && /usr/sbin/demo
test "$(stat -c '%a %U:%G' /usr/bin/helper /usr/bin/it* /usr/games/game /etc/demo.conf | xargs)" = \\
  '4755 root:root 4755 root:root 2755 root:games 640 demod:demod'
getcap /usr/bin/demo | grep cap_net_raw
`;
    tree.sourceSwirl('demo', source, 'RUN_DEPENDS="\n\tsed # for later\n"', {
      test: script,
      'debian/package.links': 'usr/bin/demo usr/bin/nickname\n',
    });
    output = await tree.succeed(['masstest']);
  });

  test('is warned of, and the package stays as it was asked for', () => {
    const said = output.replace(/^(warning: )\S+: /gm, '$1');
    expect(checksIn(said, 'warning'), output).toEqual(['install-step', 'interpreter', 'launcher', 'library', 'setuid']);
    expect(output).not.toContain('/usr/bin/plain');
    expect(listing(tree.deb('demo'))['/usr/bin/helper']).toBe('-rwxr-xr-x');
    expect(listing(tree.deb('demo'))['/etc/demo.conf']).toBe('-rw-r-----');
    expect(debField(tree.deb('demo'), 'Depends')).not.toMatch(/tcl|perl/);
  });

  test('is in the report, with the edit as data', () => {
    const [{ findings }] = JSON.parse(read(tree.path('logs/masstest/report.json'))).swirls;
    expect(findings).toContainEqual({
      check: 'setuid',
      severity: 'warning',
      message: '/usr/bin/helper does not keep its setuid bit',
      remedy: 'Add to swirls/demo/build: PERMISSIONS="$PERMISSIONS, 4755 /usr/bin/helper"',
      edit: { variable: 'PERMISSIONS', add: '4755 /usr/bin/helper' },
    });
    expect(read(tree.path('logs/masstest/index.html'))).toContain('$(odd) &quot;x&quot; does not keep');
  });

  test('is not forgotten once the package is built', async () => {
    expect(await tree.succeed(['swirls/demo'])).toMatch(/already built[^]*may not work.*lint --packages/);
  });

  test('is settled by the very lines that the warnings give', async () => {
    followAdvice(tree, 'swirls/demo', output);
    const again = await tree.succeed(['swirls/demo']);
    expect(checksIn(again, 'warning'), again).toEqual([]);
    await tree.succeed(['repo', 'prune', '--keep', '1']);
    await tree.succeed(['test', 'swirls/demo']);
  });
});

test('faults for which there is no line are named, with a remedy', async () => {
  const tree = new Tree();
  const source = {
    'demo.c':
      '#include <stdio.h>\nint main(void) { return !fopen(DATA, "r") + !fopen("/usr/local/lib/demo/table", "r"); }\n',
    'data/words': 'words\n',
    broken: '#!/bin/sh\nif then\n',
    template: '#!@PYTHON@\n',
    'optional.service': '[Service]\nExecStart=/usr/bin/demo\n',
    Makefile: installing(
      [
        'install -D -t @/usr/bin demo template',
        'install -D data/words @/usr/lib/demo/table',
        'install -D data/words @/home/demo/words',
        'install -D data/words @/usr/lib/python3/dist-packages/tests/__init__.py',
        'ln -s /usr/lib/demo/gone @/usr/bin/gone',
        'install -D demo @/bin/template',
        'install -D data/words @/etc/cron.d/demo.cron',
        'install -D broken @/usr/bin/broken',
        '[ -z "$(SYSTEMD)" ] || install -D -t @/lib/systemd/system optional.service',
      ],
      `CPPFLAGS += -DDATA='"$(CURDIR)/data/words"'\nall: demo\n`,
    ),
  };
  const swirl = tree.sourceSwirl('demo', source, 'PKGARCH=all\nPERMISSIONS="4755 /usr/bin/absent"', {
    'debian/postinst': '#!/bin/sh\nif true; then\n',
  });
  const output = await tree.succeed([swirl]);
  expect(checksIn(output, 'warning'), output).toEqual(
    `architecture broken-link build-path ignored-file interpreter maintainer-script merged-usr permissions shared-file stale-path
    stray-directory syntax unshipped-unit`.split(/\s+/),
  );
  expect(output).toMatch(/It may not work as it is: its checks gave \d+ warnings/);
});

describe('a library from another swirl', () => {
  const tree = new Tree();
  beforeAll(async () => {
    tree.sourceSwirl('libshine', {
      'shine.c': 'int shine(void) { return 0; }\n',
      tool: '#!/bin/sh\n',
      Makefile: installing(
        ['install -D -t @/usr/lib libshine.so', 'install -D tool @/usr/bin/shared-name'],
        'all:\n\t$(CC) -shared -fPIC -Wl,-soname,libshine.so -o libshine.so shine.c\n',
      ),
    });
    const source = {
      'user.c': 'int shine(void);\nint main(void) { return shine(); }\n',
      Makefile: installing(['install -D -t @/usr/bin user'], 'all:\n\t$(CC) -o user user.c -lshine\n'),
    };
    const needs = 'BUILD_DEPENDS=libshine\nSWIRL_DEPENDS=swirls/libshine';
    await tree.succeed([tree.sourceSwirl('user', source, needs, { test: '#!/bin/sh\nexec user\n' })]);
  });

  test('becomes a dependency, though its soname has no version', async () => {
    expect(debField(tree.deb('user'), 'Depends')).toContain('libshine (>= 1.0+swirl1)');
    expect(await tree.succeed(['test', 'swirls/user'])).not.toContain('warning');
  });

  test("a path of its, or of Debian's under either name, calls for CONFLICTS", async () => {
    const swirl = tree.textSwirl('rival', '', {
      'debian/links': ['usr/bin/shared-name', 'bin/tree', 'usr/bin/nano']
        .map((path) => `usr/share/rival/note.txt ${path}\n`)
        .join(''),
    });
    expect(await tree.succeed([swirl])).not.toMatch(/Contents|CONFLICTS/);
    const { findings } = await tree.json(['lint', '--packages', swirl]);
    const rivals = findings.filter(({ rule }) => rule === 'file-conflict').map(({ edit }) => edit.add);
    expect(rivals).toEqual(expect.arrayContaining(['libshine', 'tree', 'nano']));

    followAdvice(tree, swirl, await tree.succeed(['test', swirl]));
    await tree.succeed([swirl]);
    expect(debField(tree.deb('rival', '1.0+swirl2'), 'Conflicts').split(', ').sort()).toEqual(rivals.sort());
    const after = await tree.json(['lint', '--packages', swirl, 'swirls/libshine']);
    expect(after.findings.filter(({ rule }) => rule === 'file-conflict')).toEqual([]);
  });
});

test("a Python distribution's requirements are held against the release, bounds and markers included", async () => {
  const tree = new Tree();
  const requirements = [
    'six>=1',
    'click>=99',
    'widgetwax',
    'pywin32; os_name == "nt"',
    'idna; python_version >= "3" and os_name == "posix"',
  ];
  const swirl = tree.sourceSwirl('demo', {
    'demo/__init__.py': 'import six\n',
    'pyproject.toml': `[build-system]\nrequires = ["setuptools"]\nbuild-backend = "setuptools.build_meta"
[project]\nname = "demo"\nversion = "1.0"\ndependencies = ${JSON.stringify(requirements)}\n[project.optional-dependencies]\nmore = ["absent"]\n`,
  });
  const warnings = (await tree.succeed([swirl])).match(/^warning: \[.*/gm);
  const needs = warnings.filter((line) => !line.includes('idna'));
  expect(needs, warnings.join('\n')).toEqual([
    expect.stringMatching(/needs click ?\(?>=99\)?, and this release has 8\.[\d.]+\. Add to \S+: VENDOR=yes$/),
    expect.stringMatching(/needs widgetwax, and this release has no such package/),
  ]);
  expect(debField(tree.deb('demo'), 'Depends') + warnings.join('')).toContain('python3-idna');
});

test("a private file of the swirl's stays so, unless a tight umask made all of them private", async () => {
  const tree = new Tree();
  const swirl = tree.textSwirl('quiet', '', { 'debian/install': 'debian/key etc\n', 'debian/key': 'secret\n' });
  fs.chmodSync(tree.path(swirl, 'debian/key'), 0o600);
  await tree.succeed([swirl]);
  expect(listing(tree.deb('quiet'))['/etc/key']).toBe('-rw-------');
  fs.chmodSync(tree.path(swirl, 'build'), 0o600);
  await tree.succeed([swirl], { DEBUG_RMPKG: '1' });
  expect(listing(tree.deb('quiet'))['/etc/key']).toBe('-rw-r--r--');
});
