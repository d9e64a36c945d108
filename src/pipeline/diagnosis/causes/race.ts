import { basename } from 'node:path';
import { allMatches, BUILD_FILES, scanFiles } from '../../../kinds/reading.js';
import { escapeRegExp } from '../../../text/text.js';
import { because, type Cause } from '../cause.js';

const ABSENT_FILE =
  /([\w+./-]+): (?:No such file|file truncated|Text file busy|not found)|No rule to make target .([\w+./-]+)|cannot find -l([\w+.-]+)/g;

/** Something that the build makes itself was not there yet. */
export const race: Cause = ({ fatal, output, step, source }) => {
  if (step !== 'build' || !/\bmake -j(?!1\b)/.test(output)) return [];
  const names = allMatches(ABSENT_FILE, fatal).map(([file, target, library]) =>
    library ? `lib${library}.` : basename(file || target || ''),
  );
  const rules = names.length > 0 ? scanFiles(source, BUILD_FILES, (text) => [text]).join('\n') : '';
  const isMade = (name: string): boolean =>
    name.includes('.') &&
    new RegExp(String.raw`^([^\t\n:=]*[ /)}])?${escapeRegExp(name)}[^\n:=]*:(?!=)`, 'm').test(rules);
  const early = names.find(isMade) ?? (/can't create \S+\.o: No such file/.test(fatal) ? 'a directory' : undefined);
  return early
    ? because(`the Makefile uses ${early.replace(/\.$/, '')} before it is made, when jobs run side by side`, {
        edit: { variable: 'MAKE_JOBS', set: '1' },
      })
    : [];
};
