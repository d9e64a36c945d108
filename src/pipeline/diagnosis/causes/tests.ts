import { because, type Cause } from '../cause.js';
import { WANTS_NETWORK } from './network.js';

const WANTS: Record<string, RegExp> = {
  root: /\b(sudo|doas)\b|(be|as|needs?|requires?) (run as )?(root|superuser)|Operation not permitted/i,
  'a display': /(open|connect to)( the| X)? display|no \$?DISPLAY|WAYLAND_DISPLAY|qt\.qpa\.|no available video/i,
  'the network': WANTS_NETWORK,
  'a terminal': /not a (tty|terminal)|\/dev\/tty|Inappropriate ioctl/i,
  "git's history": /not a git repository/,
};

export const tests: Cause = ({ step, output }) => {
  if (step !== 'test') return [];
  const wanted = Object.keys(WANTS).find((name) => WANTS[name]?.test(output));
  return because(`upstream's tests ${wanted ? `want ${wanted}` : 'fail'}, and OPTIONS=nocheck skips them`, {
    edit: { variable: 'OPTIONS', add: 'nocheck' },
    isLastResort: true,
  });
};
