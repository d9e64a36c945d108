import fs from 'node:fs';
import { expect, test } from 'vitest';
import { PLAIN_C } from '../support/programs.js';
import { arch, debField, sh, temporaryDirectory, writeFiles } from '../support/tree.js';
import { compiled, debianFiles, tarball, Upstream } from '../support/upstream.js';

const release = (name) => `/ada/widget/releases/download/v1.0/${name}`;
const DESKTOP =
  '[Desktop Entry]\nType=Application\nName=Widget\nComment=polish widgets\nExec=/home/ada/widget %U\nIcon=widget\n';
const SVG = '<svg xmlns="http://www.w3.org/2000/svg"/>\n';

test('a release archive keeps its program byte for byte, with what comes with it and the libraries it needs', async () => {
  const program = compiled(
    'int puts(const char *); const char *XML_ExpatVersion(void); int main(void) { puts(XML_ExpatVersion()); }',
    '-l:libexpat.so.1',
  );
  const files = {
    [`widget-linux-${arch}`]: program,
    'doc/widget.1': '.TH WIDGET 1\n',
    'complete/widget.bash': 'complete -W go widget\n',
    'complete/_widget': '#compdef widget\n',
    'complete/widget.fish': 'complete -c widget -a go\n',
    'widget.desktop': DESKTOP,
    'widget.svg': SVG,
  };
  const upstream = await Upstream.of(tarball(files, '', 'a.zip'), release(`widget-1.0-linux-${arch}.zip`));
  expect(upstream.recipe).toContain(`ARCHES=${arch}\nKIND=prebuilt\n`);
  await upstream.works('widget | grep expat_; grep -x "Exec=widget %U" /usr/share/applications/widget.desktop');
  expect(upstream.installed('usr/bin/widget').equals(program)).toBe(true);
  expect(debField(upstream.deb, 'Depends')).toMatch(/libexpat1 \(>=/);
  expect(upstream.files.filter((file) => !file.includes('/doc/'))).toEqual([
    'usr/bin/widget',
    'usr/share/applications/widget.desktop',
    'usr/share/bash-completion/completions/widget',
    'usr/share/fish/vendor_completions.d/widget.fish',
    'usr/share/icons/hicolor/scalable/apps/widget.svg',
    'usr/share/man/man1/widget.1.gz',
    'usr/share/zsh/vendor-completions/_widget',
  ]);
});

test('an application directory stays whole, with its own libraries', async () => {
  const cwd = temporaryDirectory();
  const library = compiled('const char *word(void) { return "shiny"; }', '-shared -fPIC -Wl,-soname,libshine.so');
  writeFiles(cwd, { 'libshine.so': library });
  const program = compiled(
    'int puts(const char *); const char *word(void); int main(void) { puts(word()); }',
    "-L. -lshine '-Wl,-rpath,$ORIGIN'",
    cwd,
  );
  const files = { widget: program, 'libshine.so': library, 'chrome-sandbox': compiled(PLAIN_C), 'resources.pak': 'x' };
  const upstream = await Upstream.of(tarball(files), release('widget-1.0.tar.gz'));
  await upstream.works('widget | grep shiny; test -x /usr/lib/widget/chrome-sandbox; ! command -v chrome-sandbox');
  expect(upstream.installed('usr/lib/widget/libshine.so').equals(library)).toBe(true);
  expect(upstream.files).toContain('usr/share/applications/widget.desktop');
});

test("a vendor's package keeps its relations, conffiles, scripts and modes, and its apt source is pointed out", async () => {
  const root = writeFiles(temporaryDirectory(), {
    'DEBIAN/control': `Package: widget-pro\nVersion: 2:1.0-7\nArchitecture: ${arch}\nMaintainer: V <v@example.org>\nDepends: ed (>= 1),\n dash | bash\nRecommends: sl\nConflicts: widget-lite\nDescription: polish widgets\n`,
    'DEBIAN/conffiles': '/opt/widget/settings\n',
    'DEBIAN/postinst': '#!/bin/sh\nmkdir -p /etc/apt/sources.list.d\nln -sf /opt/widget/run /usr/bin/widget\n',
    'DEBIAN/prerm': '#!/bin/sh\nrm -f /usr/bin/widget\n',
    'opt/widget/run': compiled(PLAIN_C),
    'opt/widget/settings': 'shine=1\n',
  });
  fs.chmodSync(`${root}/opt/widget/run`, 0o4755);
  sh(['dpkg-deb', '--root-owner-group', '-Zxz', '--build', root, `${root}.deb`]);
  const upstream = await Upstream.of(fs.readFileSync(`${root}.deb`), `/pool/widget-pro_1.0-7_${arch}.deb`);
  const output = await upstream.works(`widget | grep works; command -v ed; test -u /opt/widget/run
    dpkg-query -W -f '\${Conffiles}' widget-pro | grep /opt/widget/settings`);
  expect(output).toMatch(/warning: .*adds an apt source.*postinst/);
  expect(debField(upstream.deb, 'Depends')).toBe('ed (>= 1), dash | bash');
  expect(debField(upstream.deb, 'Conflicts')).toBe('widget-lite');
  expect(debField(upstream.deb, 'Recommends')).toBe('sl');
  sh(['dpkg', '--compare-versions', debField(upstream.deb, 'Version'), 'gt', '2:1.0-7']);
  expect(upstream.installed('opt/widget/run').equals(fs.readFileSync(`${root}/opt/widget/run`))).toBe(true);
});

test('an AppImage is unpacked without being run', async () => {
  const directory = writeFiles(temporaryDirectory(), {
    AppRun: '#!/bin/sh\nexec "$APPDIR/usr/bin/inner" "$@"\n',
    'usr/bin/inner': compiled(PLAIN_C),
    'widget.desktop': DESKTOP,
    'widget.svg': SVG,
  });
  sh(`chmod +x usr/bin/inner; mksquashfs . ${directory}.squashfs -quiet`, { cwd: directory });
  const runtime = compiled(`#include <stdio.h>\nint main(void) { return !fopen("${directory}.ran", "w"); }`);
  runtime.write('AI\x02', 8, 'latin1');
  const image = Buffer.concat([runtime, fs.readFileSync(`${directory}.squashfs`)]);
  const upstream = await Upstream.of(image, release(`Widget-1.0-${sh('uname -m')}.AppImage`));
  expect(upstream.recipe).toContain('DESCRIPTION="polish widgets"');
  await upstream.works('widget | grep works; grep -x "Exec=widget %U" /usr/share/applications/widget.desktop');
  expect(upstream.files).toContain('usr/share/icons/hicolor/scalable/apps/widget.svg');
  expect(fs.existsSync(`${directory}.ran`)).toBe(false);
});

test.each([
  [
    'shell',
    {
      'bin/widget': { linkTo: '../libexec/main' },
      'libexec/main': '#!/usr/bin/env bash\n. "$(dirname "$(readlink -f "$0")")/shine.sh"\n',
      'libexec/shine.sh': 'echo shiny\n',
    },
  ],
  [
    'Perl',
    {
      'bin/widget': '#!/usr/local/bin/perl\nuse Try::Tiny;\nuse Shine;\n',
      'lib/Shine.pm': 'package Shine;\nprint "shiny\\n";\n1;\n',
    },
  ],
  ['Lua', { 'widget.lua': '#!/usr/bin/env lua\nrequire("shine.go")\n', 'shine/go.lua': 'print("shiny")\n' }],
  ['Ruby', { 'exe/widget': '#!/usr/bin/env ruby\nrequire "shine"\n', 'lib/shine.rb': 'puts "shiny"\n' }],
  [
    'Python',
    { 'widget.py': '#!/usr/bin/env python\nimport six\nimport shine\n', 'shine/__init__.py': 'print("shiny")\n' },
  ],
])('a %s script gets its interpreter, its modules and its own library', async (_, files) => {
  const upstream = await Upstream.of({ ...files, 'install.sh': '#!/bin/sh\nexit 1\n' });
  await upstream.works('cd /; widget | grep shiny');
  expect(upstream.files.filter((file) => file.startsWith('usr/bin/'))).toEqual(['usr/bin/widget']);
  expect(debField(upstream.deb, 'Architecture')).toBe('all');
});

test('fontconfig finds a font, once', async () => {
  const face = fs.readFileSync(
    `${await debianFiles('fonts-dejavu-core')}/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf`,
  );
  const upstream = await Upstream.of(
    {
      'ttf/Widget.ttf': face,
      'otf/Widget.otf': face,
      'variable/Widget[wght].ttf': face,
      'ttf/OFL.txt': 'terms',
    },
    '/pub/Widget.tar.gz',
  );
  expect(upstream.recipe).toMatch(
    /^VERSION=2\.\d+\n.*\nDESCRIPTION="DejaVu Sans font family"\n.*\nLICENSE="ttf\/OFL.txt"/m,
  );
  await upstream.works('test "$(fc-list | grep -c Widget)" = 1', 'fontconfig');
});

test('icon and GTK themes go where GTK looks', async () => {
  const upstream = await Upstream.of({
    'Shine/index.theme': '[Icon Theme]\nName=Shine\nDirectories=apps\n[apps]\nSize=48\nType=Scalable\n',
    'Shine/apps/widget.svg': SVG,
    'Gloss/gtk-3.0/gtk.css': '* { color: red; }\n',
    'install.sh': '#!/bin/sh\nexit 1\n',
  });
  await upstream.works(
    'grep -q widget /usr/share/icons/Shine/icon-theme.cache; grep red /usr/share/themes/Gloss/gtk-3.0/gtk.css',
    'gtk-update-icon-cache',
  );
});

test("a kernel module is compiled by dkms against Debian's headers, and not by the build", async () => {
  const upstream = await Upstream.of({
    'widget.c': '#include <linux/module.h>\nMODULE_LICENSE("GPL");\nMODULE_DESCRIPTION("shiny");\n',
    'dkms.conf':
      'PACKAGE_NAME="widget"\nPACKAGE_VERSION="#MODULE_VERSION#"\nBUILT_MODULE_NAME[0]="widget"\nDEST_MODULE_LOCATION[0]=/updates\n',
    Makefile: 'obj-m = widget.o\nall:\n\t$(MAKE) -C /lib/modules/$(shell uname -r)/build M=$(CURDIR) modules\n',
  });
  await upstream.works(
    '/sbin/modinfo /lib/modules/*cloud*/updates/dkms/widget.ko* | grep shiny',
    `linux-headers-cloud-${arch}`,
  );
  expect(upstream.files.filter((file) => !file.includes('/doc/'))).toEqual(
    ['Makefile', 'dkms.conf', 'widget.c'].map((name) => `usr/src/widget-1.0/${name}`),
  );
});
