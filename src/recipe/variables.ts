import { isAbsolute, normalize } from 'node:path';
import * as z from 'zod/mini';
import { parseDescription, type Description } from '../debian/description.js';
import { isPackageName, toPackageName } from '../debian/package-name.js';
import { parseRelations } from '../debian/relations.js';
import { debianVersion } from '../debian/version.js';
import { SwirlError } from '../text/errors.js';
import { splitWords } from '../text/shell-words.js';
import { lines } from '../text/text.js';
import { addedVariables } from './added-variables.js';
import { parseLocation, splitUrlList } from './locations.js';

export const HOOKS = ['download', 'prebuild', 'postbuild'] as const;
export type Hook = (typeof HOOKS)[number];

/** A variable, read by a function that throws a SwirlError whose message continues the variable's name. */
function variable<T>(read: (value: string | undefined) => T): z.ZodMiniType<T, string | undefined> {
  return z.pipe(
    z.optional(z.string()),
    z.transform((input, context) => {
      try {
        return read(input);
      } catch (error) {
        if (!(error instanceof SwirlError)) throw error;
        context.issues.push({ code: 'custom', input, message: error.message, params: { hint: error.hint } });
        return z.NEVER;
      }
    }),
  );
}

function refuse(message: string, hint: string): never {
  throw new SwirlError(message, { hint });
}

const required = <T>(example: string, read: (value: string) => T): z.ZodMiniType<T, string | undefined> =>
  variable((value) => (value?.trim() ? read(value.trim()) : refuse('is not set', `Add a line such as ${example}.`)));
const optional = <T>(read: (value: string) => T): z.ZodMiniType<T | undefined, string | undefined> =>
  variable((value) => (value?.trim() ? read(value.trim()) : undefined));
const list = <T>(read: (value: string) => T[]): z.ZodMiniType<T[], string | undefined> =>
  variable((value) => (value ? read(value) : []));
const flag = variable((value) => !/^(0|no|false|)$/i.test(value?.trim() ?? ''));

function oneLine(value: string): string {
  return /[\x00-\x1f]/.test(value)
    ? refuse('has a line break or control character in it', 'Give one value, on one line.')
    : value;
}

function matching(pattern: RegExp, hint: string): (value: string) => string {
  return (value) => (pattern.test(value) ? value : refuse(`cannot be ${JSON.stringify(value)}`, hint));
}

function packageName(value: string): string {
  if (isPackageName(value)) return value;
  const rule = 'A name has two or more of a-z, 0-9, + . and -, and starts with a letter or digit.';
  return refuse(
    `${JSON.stringify(value)} is not a Debian package name`,
    `Write PKGNAME=${toPackageName(value)}. ${rule}`,
  );
}

function description(value: string): Description {
  return parseDescription(value) ?? refuse('has no text', 'Say in a line what the program does.');
}

function homepage(value: string | undefined): string {
  if (value === undefined) refuse('is not set', 'Add HOMEPAGE="https://…", or HOMEPAGE="" if there is none.');
  return oneLine(value.trim());
}

function sourceDirectory(value: string): string {
  if (!isAbsolute(oneLine(value)) && normalize(value).split('/')[0] !== '..') return normalize(value);
  return refuse(`leads out of the extracted source: ${value}`, 'Name a directory that the archive holds.');
}

function relationsWithoutAlternatives(value: string): string[] {
  const relations = parseRelations(value);
  const choice = relations.find((relation) => relation.includes('|'));
  return choice ? refuse(`cannot hold alternatives: ${choice}`, 'Put each package on a line of its own.') : relations;
}

function providedNames(value: string): string[] {
  const relations = relationsWithoutAlternatives(value);
  const range = relations.find((relation) => /\([<>]/.test(relation));
  return range ? refuse(`allows only exact versions: ${range}`, "Write 'name' or 'name (= 1.0)'.") : relations;
}

/** The variables of the original format, whose faults stop a build. */
export const variablesSchema = z.object({
  PKGNAME: required('PKGNAME=foo', packageName),
  VERSION: required('VERSION=1.2.3', (typed) => ({ typed, valid: debianVersion(oneLine(typed)) })),
  REVISION: required('REVISION=1', matching(/^[A-Za-z0-9.+~]+$/, 'Start at REVISION=1 and count up.')),
  EPOCH: optional(matching(/^\d{1,9}$/, 'Give a whole number, such as EPOCH=1.')),
  DESCRIPTION: required('DESCRIPTION="what it does"', description),
  HOMEPAGE: variable(homepage),
  LICENSE: required('LICENSE=COPYING', splitWords),
  SOURCE: optional((value) => parseLocation(oneLine(value))),
  EXTRA_SOURCES: list((value) => splitUrlList(value).map(parseLocation)),
  OVERRIDE_SRCDIR: optional(sourceDirectory),
  BUILD_DEPENDS: list(parseRelations),
  RUN_DEPENDS: list(parseRelations),
  CONFLICTS: list(relationsWithoutAlternatives),
  BREAKS: list(relationsWithoutAlternatives),
  REPLACES: list(relationsWithoutAlternatives),
  PROVIDES: list(providedNames),
  SWIRL_DEPENDS: list((value) => lines(value.replace(/(^|\s)#.*/g, '$1')).map((line) => line.trim())),
  GO_IMPORT_PATH: optional(oneLine),
  MAKE_JOBS: optional(matching(/^(\d+|auto)$/, 'Give a number of parallel jobs, such as MAKE_JOBS=2.')),
  DEBUG_SOURCE: flag,
  DEBUG_RMPKG: flag,
});

export const VARIABLE_NAMES = [...Object.keys(variablesSchema.shape), ...Object.keys(addedVariables)];
