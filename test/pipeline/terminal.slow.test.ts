import fs from 'node:fs';
import { expect, test } from 'vitest';
import { rulesRunning } from '../support/programs.js';
import { serve } from '../support/server.js';
import { openTerminal } from '../support/terminal.js';
import { buildfile, launcher, read, Tree } from '../support/tree.js';

const command = (swirl, prefix = '') => `${prefix} ${launcher} ${swirl}; echo "status=$?"`;

test('a hook asks a question, and the DEBUG_SOURCE shell survives Ctrl-C', async () => {
  const tree = new Tree();
  const terminal = openTerminal(tree);
  terminal.type(
    command(
      tree.textSwirl('asks', 'prebuild() { printf "Your name? "; read -r name; echo "$name" >answer; }'),
      'DEBUG_SOURCE=1 SHELL=/bin/sh',
    ),
  );
  await terminal.waitFor(/Your name\?/);
  terminal.type('somebody');
  await terminal.waitFor(/The source is in/);
  terminal.type('echo "$(cat asks-1.0/answer) in ${SWIRLDIR##*/}"; sleep 600');
  await terminal.waitFor(/somebody in asks/);
  terminal.press('C-c');
  terminal.type('echo still-$((1+1)); exit');
  await terminal.waitFor(/still-2[^]*status=1/);
});

test('a failed patch opens the source shell, where mkpatch mends it', async () => {
  const tree = new Tree();
  const swirl = tree.sourceSwirl('drifted', { a: 'new\n' }, '', {
    'patches/fix.patch': '--- a\n+++ a\n@@ -1 +1 @@\n-old\n+fixed\n',
  });
  const terminal = openTerminal(tree);
  terminal.type(command(swirl, 'SHELL=/bin/sh'));
  await terminal.waitFor(/hunk #1 of a failed[^]*buildswirl mkpatch fix/);
  terminal.type('cd drifted-1.0; test -f a.rej && echo fixed >a; buildswirl mkpatch fix; exit');
  await terminal.waitFor(/status=1/);
  expect(read((await tree.prepare(swirl)).source, 'a')).toBe('fixed\n');
});

test('a running build shows its latest line, and a failed one opens a shell in the chroot, with vi', async () => {
  const tree = new Tree();
  const terminal = openTerminal(tree);
  terminal.type(
    command(tree.textSwirl('fails', '', rulesRunning('echo the-latest-line; sleep 2; echo "error: it broke"; false'))),
  );
  await terminal.waitFor(/build +[\d.]+s +the-latest-line/);
  await terminal.waitFor(/error: it broke[^]*\(swirlbuild\)root@localhost:\/build\/fails-1.0#/);
  expect(terminal.screen('-e')).toContain('\x1b[32m');
  terminal.type('vi note.txt');
  await terminal.waitFor(/"note.txt" 1 line/);
  terminal.type(':q');
  terminal.type('echo sleeping-$((1+1)); sleep 600');
  await terminal.waitFor(/sleeping-2/);
  terminal.press('C-c');
  terminal.type('cat note.txt; exit');
  await terminal.waitFor(/fails 1.0\n[^]*failed in build[^]*status=1/);
  expect(fs.existsSync(tree.deb('fails'))).toBe(false);
});

test('a download shows a progress bar; NO_COLOR leaves plain lines; Ctrl-C stops', async () => {
  const tree = new Tree();
  const server = await serve((_, response) =>
    response.writeHead(200, { 'content-length': 2 << 20 }).write(Buffer.alloc(1 << 20)),
  );
  const swirl = tree.swirl('slow', { build: buildfile('slow', `SOURCE=${server.url}/slow.tar.gz`) });
  const lively = openTerminal(tree);
  lively.type(command(swirl));
  await lively.waitFor(/█{10}░{10} 1.0 MiB of 2.0 MiB {2}slow.tar.gz/);
  lively.press('C-c');
  await lively.waitFor(/interrupted by SIGINT/);

  const plain = openTerminal(tree, { NO_COLOR: '1' });
  plain.type(command(tree.textSwirl('plain', 'prebuild() { return 2; }')));
  await plain.waitFor(/✓ download[^]*status=1/);
  expect(plain.screen('-e')).not.toContain('\x1b[');
});
