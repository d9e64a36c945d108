import { expect, test } from 'vitest';
import { hasFailed } from '../../src/author/fix/vital-signs.js';

test.each([
  [true, 139, 'loading device table'],
  [true, 1, "Traceback (most recent call last):\nImportError: cannot import name 'display' from 'os'"],
  [true, 1, 'Traceback (most recent call last):\n  File "/usr/lib/a/terminal.py", line 1\nKeyError: 3'],
  [true, 1, 'demo 1.0: cannot open /usr/share/demo/data.db: No such file or directory'],
  [false, 1, 'demo: cannot open --help: No such file or directory'],
  [false, 1, 'demo: cannot open /etc/demo.conf: No such file or directory'],
  [false, 1, 'Traceback (most recent call last):\n_tkinter.TclError: no display name and no $DISPLAY'],
  [false, 134, 'qt.qpa.xcb: could not connect to display\nIt failed to start.\n\nAvailable platform plugins are: xcb.'],
  [false, 101, "thread 'main' panicked at 'WAYLAND_DISPLAY is not set'"],
  [false, 139, 'Error opening terminal: dumb.'],
  [false, 137, ''],
])('broken is %s for status %i and %j', (isBroken, status, output) =>
  expect(hasFailed({ command: '/usr/bin/demo', option: '--help', status, output })).toBe(isBroken),
);
