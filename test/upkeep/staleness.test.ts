import { expect, test } from 'vitest';
import { Catalogue } from '../../src/rebuilds/catalogue.js';
import { outdatedRelations } from '../../src/rebuilds/relations.js';

const stanza = (text) => {
  const [name, version, depends = '', provides = ''] = text.split(';');
  return `Package: ${name}\nVersion: ${version}\nDepends: ${depends}\nProvides: ${provides}`;
};

test.each([
  ['python3 (<< 3.12)', 'python3=3.11.2-1', ['python3;3.13.5-1'], ['python3 went from 3.11.2-1 to 3.13.5-1']],
  ['python3 (<< 3.12)', 'python3=3.11.2-1', ['python3;3.11.9-1'], []],
  ['python3:any (>= 3.9)', 'python3=3.11.2-1', ['python3;3.13.5-1'], []],
  [
    'libicu72 (>= 72)',
    'libicu-dev=72 libicu72=72',
    ['libicu-dev;76;libicu76', 'libicu72;72'],
    ['libicu72 has given way to libicu76'],
  ],
  ['libicu72 (>= 72)', 'libicu-dev=72 libicu72=72', ['libicu-dev;72.1;libicu72', 'libicu72;72.1', 'libicu76;76'], []],
  ['libssl3', 'libssl-dev=3.0 libssl3=3.0', ['libssl-dev;3.5;libssl3t64', 'libssl3t64;3.5;;libssl3 (= 3.5)'], []],
  ['libpcre3', 'libpcre3-dev=8 libpcre3=8', ['libpcre2-dev;10'], ['libpcre3 is gone']],
  [
    'libboost-regex1.74.0',
    'libboost-regex-dev=1.74 libboost-regex1.74-dev=1.74 libboost-regex1.74.0=1.74',
    [
      'libboost-regex-dev;1.83;libboost-regex1.83-dev',
      'libboost-regex1.83-dev;1.83;libboost-regex1.83.0',
      'libboost-regex1.74-dev;1.74;libboost-regex1.74.0',
      'libboost-regex1.74.0;1.74',
    ],
    ['libboost-regex1.74.0 has given way to libboost-regex1.83.0'],
  ],
  ['perlapi-5.36.0', 'perl-base=5.36', ['perl-base;5.40;;perlapi-5.40.0'], ['perlapi-5.36.0 is gone']],
  ['perlapi-5.36.0', 'perl-base=5.36', ['perl-base;5.36.1;;perlapi-5.36.0'], []],
  ['libwax1 | libwax-extra1', 'libwax-dev=1 libwax1=1', ['libwax-dev;2;libwax2'], ['libwax1 has given way to libwax2']],
  ['debconf | debconf-2.0', 'debconf=1', ['cdebconf;1;;debconf-2.0'], []],
  [
    'libx265-199',
    'libx264-dev=1 libx265-dev=1 libx265-199=1',
    ['libx264-dev;2;libx264-165', 'libx265-dev;2;libx265-215'],
    ['libx265-199 has given way to libx265-215'],
  ],
  ['from-elsewhere', 'make=4', [], []],
])('%s, built with %s, among %j', (relation, then, now, causes) => {
  const versions = new Map(then.split(' ').map((item) => item.split('=')));
  expect(outdatedRelations([relation], versions, new Catalogue(now.map(stanza)))).toEqual(causes);
});
