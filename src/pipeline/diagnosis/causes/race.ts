import { basename, parse } from 'node:path';
import { allCaptures, allMatches, BUILD_FILES, scanFiles } from '../../../kinds/reading.js';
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
  const isTarget = (word: string): boolean =>
    new RegExp(String.raw`^([^\t\n:=]*[ /)}])?${word}[^\n:=]*:(?!=)`, 'm').test(rules);
  const variablesOf = (name: string): string[] =>
    allCaptures(new RegExp(String.raw`^(\w+) *[:+?]?=.*\b${escapeRegExp(name)}`, 'gm'), rules);
  // As parse.h is by "%.h: %.y", if there is a parse.y.
  const hasPattern = (name: string): boolean => {
    const { name: stem, ext } = parse(name);
    const rule = new RegExp(String.raw`^[^\t\n:=]*%${escapeRegExp(ext)}\b[^\n:=]*:[^\n%]*%(\.\w+)`, 'gm');
    return allCaptures(rule, rules).some((from) => source.files.some((path) => basename(path) === stem + from));
  };
  const isMade = (name: string): boolean =>
    name.includes('.') &&
    // Its own rule failed.
    !output.includes(` ${name}] Error`) &&
    (isTarget(escapeRegExp(name)) ||
      hasPattern(name) ||
      variablesOf(name).some((variable) => new RegExp(String.raw`^\$[({]${variable}[)}] *:(?!=)`, 'm').test(rules)));
  const early = names.find(isMade) ?? (/can't create \S+\.o: No such file/.test(fatal) ? 'a directory' : undefined);
  return early
    ? because(`the Makefile uses ${early.replace(/\.$/, '')} before it is made, when jobs run side by side`, {
        edit: { variable: 'MAKE_JOBS', set: '1' },
      })
    : [];
};
