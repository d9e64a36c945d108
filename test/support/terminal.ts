import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { sh, temporaryDirectory } from './tree.js';

/** A real terminal, in a tmux server of its own, with a shell in the tree. */
export function openTerminal(tree, env = {}) {
  const socket = join(temporaryDirectory(), 'tmux');
  const tmux = (...args) =>
    sh(['tmux', '-u', '-f', '/dev/null', '-S', socket, ...args], {
      env: { ...tree.env, SHELL: '/bin/sh', LANG: 'C.UTF-8', ...env },
    });
  tmux('new-session', '-d', '-x', '160', '-y', '50', '-c', tree.root, 'bash --norc');
  onTestFinished(() => void tmux('kill-server'));
  const screen = (...flags) => tmux('capture-pane', '-p', '-J', '-S', '-500', ...flags);
  return {
    screen,
    type: (line) => tmux('send-keys', '-l', line, ';', 'send-keys', 'Enter'),
    press: (key) => tmux('send-keys', '--', key),
    waitFor: (pattern) => expect.poll(() => screen(), { timeout: 240_000, interval: 100 }).toMatch(pattern),
  };
}
