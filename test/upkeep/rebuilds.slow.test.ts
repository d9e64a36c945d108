import fs from 'node:fs';
import { expect, test } from 'vitest';
import { installing } from '../support/findings.js';
import { Machine, releaseSite } from '../support/machine.js';
import { buildfile, debField, sh, Tree } from '../support/tree.js';
import { makeDeb } from '../support/apt.js';

const rebuildOf = async (tree, name) => (await tree.json(['list'])).swirls.find((row) => row.name === name).rebuild;

test("a library's new soname rebuilds what is linked with it, and waits while that fails", async () => {
  const machine = new Machine();
  const { tree, client } = machine;
  await machine.preinstall('libc6', '99');
  const site = await releaseSite();
  const library = (number) => ({
    'wax.c': `int wax(void) { return ${number}; }\n`,
    Makefile: installing(
      [`install -D -t @/usr/lib libwax.so.${number}`, `ln -s libwax.so.${number} @/usr/lib/libwax.so`],
      `all:\n\t$(CC) -shared -fPIC -Wl,-soname,libwax.so.${number} -o libwax.so.${number} wax.c\n`,
    ),
  });
  site.release('wax', '1.0', library(1));
  tree.swirl('wax', { build: buildfile('wax', `SOURCE=${site.url}/wax-$VERSION.tar.gz\nOPTIONS=nostrip`) });
  const program = {
    'app.c': '#include <stdio.h>\nint wax(void);\nint main(void) { printf("%d\\n", wax()); }\n',
    Makefile: installing(['install -D -t @/usr/bin app'], 'LDLIBS = -lwax\napp:\n'),
  };
  const app = tree.sourceSwirl('app', program, 'BUILD_DEPENDS=wax\nprebuild() { [ -z "$BREAK" ] || exit 3; }');
  const says = () => sh([`${client.root}/usr/bin/app`], { env: { LD_LIBRARY_PATH: `${client.root}/usr/lib` } });
  await tree.succeed(['install', '-y', 'app']);
  const before = machine.snapshot(app);

  site.release('wax', '2.0', library(2));
  expect(await tree.fail(['upgrade', '-y', 'wax'], { BREAK: '1' })).toMatch(
    /wax is built, but not installed: .*app has yet to be rebuilt/,
  );
  expect(await tree.fail(['install', '-y', 'wax'])).toContain('app would not start');
  expect(says()).toBe('1');
  expect(await rebuildOf(tree, 'app')).toBe('wax has libwax.so.2 in place of libwax.so.1');

  await tree.succeed(['upgrade', '-y']);
  expect(machine.installed).toMatchObject({ wax: '2.0+swirl1', app: '1.0+swirl1+rebuild1' });
  expect([says(), machine.snapshot(app), await rebuildOf(tree, 'app')]).toEqual(['2', before, null]);
  expect(await tree.succeed([app])).toContain('app 1.0+swirl1+rebuild1 is already built');
  expect(await tree.fail(['install', '-y', 'app=1.0+swirl1'])).toContain('app would not start');
  await tree.succeed(['install', '-y', 'wax=1.0', 'app=1.0+swirl1']);
  expect(says()).toBe('1');
});

test('masstest rebuilds what is bound to an earlier version of an interpreter, once', async () => {
  const tree = new Tree();
  const offer = (version) => (makeDeb(tree.path('repository'), 'snake', version), tree.succeed(['repoupdate']));
  await offer('3.1');
  // As dh_python3 does.
  const rules = `#!/usr/bin/make -f\n%:\n\tdh $@\noverride_dh_gencontrol:\n\tdh_gencontrol -- "-Vshlibs:Depends=snake (<< $$(dpkg-query -W -f '$\${Version}' snake).9)"\n`;
  const swirl = tree.textSwirl('bound', 'BUILD_DEPENDS=snake', { 'debian/rules': rules });
  await tree.succeed([swirl]);
  await offer('3.1.2');
  expect(await rebuildOf(tree, 'bound')).toBe(null);
  await offer('3.2');
  expect(await tree.succeed(['list'])).toContain('needs a rebuild: snake went from 3.1 to 3.2');
  expect(await tree.succeed(['masstest', '--missing'])).toContain('0 built');
  expect(await tree.succeed(['masstest', '--stale'])).toContain('1 built');
  expect(debField(tree.deb('bound', '1.0+swirl1+rebuild1'), 'Depends')).toBe('snake (<< 3.2.9)');
  expect(await tree.succeed(['masstest', '--stale'])).toContain('0 built');

  fs.rmSync(tree.path('repository/snake_3.1_all.deb'));
  await tree.succeed(['repo', 'remove', 'snake=3.1.2']);
  expect(await tree.succeed(['test', swirl])).toContain('can no longer be installed');
});
