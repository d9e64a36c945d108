import { isAbsolute, normalize } from 'node:path';
import { ARCHITECTURES } from '../debian/architectures.js';
import { parseRelations } from '../debian/relations.js';
import { SwirlError } from '../text/errors.js';
import { splitWords } from '../text/shell-words.js';
import { nearestWord } from '../text/spelling.js';
import { CHECK_NAMES } from './check-names.js';
import { isMirror, splitUrlList } from './locations.js';
import { parsePermissions } from './permissions.js';

export const OPTIONS = [
  'nocheck',
  'nostrip',
  'noautoreconf',
  'respell',
  'githistory',
  'nowerror',
  'noformatsecurity',
  'lenientinstall',
];

type Complain = (message: string, hint: string | undefined) => void;

function oneOf(choices: readonly string[], value: string, complain: Complain): boolean {
  if (choices.includes(value)) return true;
  const guess = nearestWord(value, choices);
  complain(
    `cannot be ${JSON.stringify(value)}`,
    guess ? `Did you mean ${guess}?` : `Use ${choices.join(choices.length > 4 ? ', ' : ' or ')}.`,
  );
  return false;
}

function wordsAmong(choices: readonly string[]): (value: string, complain: Complain) => string[] {
  return (value, complain) =>
    value
      .replace(/(^|\s)#.*/g, '$1')
      .split(/[\s,]+/)
      .filter((word) => word !== '' && oneOf(choices, word, complain));
}

function listOf<T>(parse: (value: string) => T[]): (value: string, complain: Complain) => T[] {
  return (value, complain) => {
    try {
      return parse(value);
    } catch (error) {
      if (!(error instanceof SwirlError)) throw error;
      complain(error.message, error.hint);
      return [];
    }
  };
}

/**
 * The variables that the original format lacks. An old recipe may use any of these names for purposes of its own,
 * so a value that makes no sense is ignored with a warning instead of stopping the build.
 */
export const addedVariables = {
  MIRRORS: (value: string, complain: Complain): string[] =>
    splitUrlList(value).filter((entry) => {
      if (!isMirror(entry)) complain(`cannot use ${JSON.stringify(entry)}`, 'Give a URL or apt-source:NAME.');
      return isMirror(entry);
    }),
  PKGARCH: (value: string, complain: Complain): string =>
    value && oneOf(['any', 'all'], value, complain) ? value : '',
  SECTION: (value: string, complain: Complain): string => {
    if (/^([a-z0-9][a-z0-9+./-]*)?$/.test(value)) return value;
    complain(`cannot be ${JSON.stringify(value)}`, 'Give one lower-case word, such as utils or games.');
    return '';
  },
  RECOMMENDS: listOf(parseRelations),
  SUGGESTS: listOf(parseRelations),
  CONFIGURE_ARGS: listOf(splitWords),
  MAKE_ARGS: listOf(splitWords),
  NETWORK: (value: string, complain: Complain): boolean => {
    if (/^(no|0|false|off)$/i.test(value)) return false;
    if (!/^(yes|1|true|on|)$/i.test(value)) oneOf(['yes', 'no'], value, complain);
    return true;
  },
  KIND: (value: string): string => value,
  SOURCE_SUBDIR: (value: string, complain: Complain): string => {
    if (/^[\w+./-]*$/.test(value) && !isAbsolute(value) && !normalize(value).startsWith('..'))
      return normalize(value).replace(/^\.$|\/+$/, '');
    complain(`cannot be ${JSON.stringify(value)}`, 'Name a directory within the source, without spaces.');
    return '';
  },
  VENDOR: (value: string, complain: Complain): boolean | 'runtime' => {
    if (value !== '') oneOf(['yes', 'no', 'runtime'], value, complain);
    return value === 'runtime' ? value : value === 'yes';
  },
  ARCHES: (value: string, complain: Complain): string[] => {
    const words = value.split(/[\s,]+/).filter(Boolean);
    return words.every((word) => oneOf(ARCHITECTURES, word, complain)) ? [...new Set(words)] : [];
  },
  PERMISSIONS: listOf(parsePermissions),
  SKIP_CHECKS: wordsAmong(CHECK_NAMES),
  TREE_FILES: listOf(splitWords),
  WATCH_URL: (value: string): string => value,
  WATCH_PATTERN: (value: string): string => value,
  WATCH_SERIES: (value: string, complain: Complain): string => {
    const series = /^v?(\d[\w.~+-]*?)(\.[x*]?)?$/.exec(value)?.[1];
    if (value && !series)
      complain(`cannot be ${JSON.stringify(value)}`, 'Give the start of a version, such as 2 or 2.4.');
    return series ?? '';
  },
  WATCH_BRANCH: (value: string, complain: Complain): string => {
    if (/^(\w[^\s~^:?*[\\]*)?$/.test(value)) return value;
    complain(`cannot be ${JSON.stringify(value)}`, 'Name one git branch, such as main.');
    return '';
  },
  OPTIONS: wordsAmong(OPTIONS),
};

export type AddedVariables = { [Name in keyof typeof addedVariables]: ReturnType<(typeof addedVariables)[Name]> };
