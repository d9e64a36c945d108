import { expect, test } from 'vitest';
import { checksIn, controlFile, installing, listing } from '../support/findings.js';
import { PLAIN_C } from '../support/programs.js';
import { archive, buildfile, Tree } from '../support/tree.js';

const tree = new Tree();
const paths = (name) => Object.keys(listing(tree.deb(name)));

test('commands for a running system are passed over, by name or by full path', async () => {
  const Makefile = installing([
    'sudo -E install -D -t @/usr/bin tool',
    'doas -u root chown root:root @/usr/bin/tool',
    'if [ -d /run/systemd/system ]; then install -D -m 644 -t @/usr/lib/systemd/system tool.service; fi',
    'if systemctl is-active --quiet tool; then false; fi',
    'ldconfig && /sbin/ldconfig && /sbin/ldconfig -p | grep -q libc.so',
    'systemctl daemon-reload && /bin/systemctl enable --now tool',
    'update-desktop-database && gtk-update-icon-cache -f /usr/share/icons/hicolor && fc-cache -f && mandb -q',
    'glib-compile-schemas /usr/share/glib-2.0/schemas && udevadm control --reload',
  ]);
  const source = { tool: '#!/bin/sh\n', 'tool.service': '[Service]\nExecStart=/usr/bin/tool\n', Makefile };
  const output = await tree.succeed([tree.sourceSwirl('habits', source)]);
  expect(output).toMatch(/^note: \[install-step\] .*calls ldconfig, systemctl, update-desktop-database/m);
  expect(checksIn(output, 'warning')).toEqual([]);
  expect(controlFile(tree.deb('habits'), 'postinst')).toContain('tool.service');
});

test('a path that ignores DESTDIR is led into the package, and "all" is built though it is not first', async () => {
  const Makefile = installing(
    [
      'install -D -t @/usr/bin bin/*',
      'mkdir -p /etc/partial',
      'install -m 644 demo.c $(PREFIX)/share/partial/source',
      'cp demo.c "/etc/partial/demo.conf"',
      'ln -s /usr/bin/one $(ROOT)/usr/bin/link',
    ],
    'one two:\n\tmkdir -p bin && $(CC) -o bin/$@ demo.c\nall: one two\n',
  );
  await tree.succeed([tree.sourceSwirl('partial', { 'demo.c': PLAIN_C, Makefile })]);
  expect(listing(tree.deb('partial'))).toMatchObject({
    '/usr/bin/two': '-rwxr-xr-x',
    '/etc/partial/demo.conf': '-rw-r--r--',
    '/usr/share/partial/source': '-rw-r--r--',
    '/usr/bin/link': '-> one',
  });
});

test('an "all" that fails does not sink what the first target built', async () => {
  const Makefile = installing(
    ['install -D -t @/usr/bin demo'],
    'demo: demo.c\nall: demo\n\trm demo && false for-windows\n',
  );
  expect(await tree.succeed([tree.sourceSwirl('first', { 'demo.c': PLAIN_C, Makefile })])).toContain(
    "'make all' failed",
  );
  expect(paths('first')).toContain('/usr/bin/demo');
});

test('a Makefile that starts with its help is built, from a zip file without modes', async () => {
  const Makefile = installing(
    ['install -D -t @/usr/bin made'],
    'help:\n\t@echo try make build\nbuild:\n\ttools/generate\n',
  );
  // Written as bytes that do not start with #!, so that it gets no executable bit.
  const script = Object.assign(Buffer.from('#!/bin/sh\necho "#!/bin/sh" >made\n'), { toString: () => '' });
  const zip = archive({ 'tools/generate': script, Makefile }, 'zipped-1.0.zip');
  await tree.succeed([tree.swirl('zipped', { build: buildfile('zipped', `SOURCE=file://${zip}`) })]);
  expect(paths('zipped')).toContain('/usr/bin/made');
});

test('a Makefile that knows no DESTDIR gives way to a CMake file, unless the swirl tends it', async () => {
  const source = {
    Makefile: 'install:\n\tinstall demo $(TARGET)/usr/bin\n',
    'CMakeLists.txt': 'project(demo C)\ninstall(TARGETS demo)\n',
  };
  expect((await tree.prepare(tree.sourceSwirl('both', source))).output).toMatch(/source .* CMake/);
  expect((await tree.prepare(tree.sourceSwirl('tended', source, 'MAKE_ARGS=TARGET=x'))).output).toMatch(
    /source .* Makefile/,
  );
});

test('Meson gets the cache updaters that it insists on', async () => {
  const source = { 'meson.build': "project('a')\nimport('gnome').post_install(\n  update_desktop_database: true)\n" };
  expect((await tree.prepare(tree.sourceSwirl('gnomish', source))).control).toContain('desktop-file-utils');
});
