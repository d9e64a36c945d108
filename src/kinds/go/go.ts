import { headerWishes } from '../c-sources.js';
import type { Kind } from '../kind.js';
import { firstCapture } from '../reading.js';

export const go: Kind = {
  id: 'go',
  name: 'Go modules',
  fits: ({ source, installsReadyMade }) => !installsReadyMade && source.has('go.mod'),
  facts: (source) => ({ name: firstCapture(/^module .*?([\w.-]+)(?:\/v\d+)?$/m, source.text('go.mod')) }),
  wishes: headerWishes,
  tools: () => ['golang-go', 'ca-certificates'],
  ownTools: { 'golang-go': /^(golang(-[\d.]+)?(-go|-any)?|gccgo.*)$/ },
  rules: ['go/rules.mk'],
};
