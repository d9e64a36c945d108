import type * as z from 'zod/mini';
import { respelling } from '../debian/version-order.js';
import { SwirlError } from '../text/errors.js';
import { addedVariables, type AddedVariables } from './added-variables.js';
import type { Finding } from '../text/finding.js';
import type { Script, Snapshot } from './shell.js';
import type { Swirl } from './swirl.js';
import { VARIABLE_NAMES, variablesSchema, type Hook } from './variables.js';

/** A buildfile, read and validated. The upper-case members are its variables. */
export type Recipe = Readonly<z.output<typeof variablesSchema> & AddedVariables> & {
  readonly swirl: Swirl;
  readonly hooks: readonly Hook[];
  /** The package version without the epoch, as in file names. */
  readonly localVersion: string;
  readonly version: string;
  /** The architecture that the buildfile was read for. */
  readonly arch: string;
  readonly rebuild?: Rebuild | undefined;
};

/** A further build of an unchanged swirl, against something that has changed. */
export interface Rebuild {
  readonly number: number;
  /** What this one and those before it were made for. */
  readonly causes: readonly string[];
}

/** Not +b1, which dpkg takes for a binNMU and strips from ${source:Version}. */
export function asRebuild(recipe: Recipe, rebuild: Rebuild | undefined): Recipe {
  if (!rebuild) return recipe;
  const renumbered = (version: string): string =>
    `${recipe.rebuild ? version.replace(/\+rebuild\d+$/, '') : version}+rebuild${rebuild.number}`;
  return { ...recipe, rebuild, localVersion: renumbered(recipe.localVersion), version: renumbered(recipe.version) };
}

export interface Reading {
  /** Present unless a problem is an error. */
  readonly recipe: Recipe | undefined;
  readonly problems: readonly Finding[];
}

const NO_EFFECT_HINT =
  'That line has no effect: look for a missing quote, a space outside quotes, or an unmet condition.';

/** `hooksToCome` is false once download and prebuild have had their chance to set variables. */
export function readRecipe(
  swirl: Swirl,
  { text, guess }: Script,
  { variables, hooks }: Snapshot,
  hooksToCome = true,
): Reading {
  const problems: Finding[] = guess ? [{ severity: 'warning', ...guess }] : [];
  const report = (severity: Finding['severity'], name: string, message: string, hint: string | undefined): void => {
    problems.push({ severity, line: lineOf(text, name), message: `${name} ${message}`, remedy: hint });
  };

  const isOnlyWritten = (name: string): boolean => variables[name] === undefined && lineOf(text, name) !== undefined;
  const setByHook = (name: string): boolean => hooksToCome && hooks.length > 0 && isOnlyWritten(name);
  const standIns = ['LICENSE', 'DESCRIPTION', 'HOMEPAGE'].filter(setByHook).map((name) => [name, '(set by a hook)']);
  const parsed = variablesSchema.safeParse(
    standIns.length > 0 ? { ...variables, ...Object.fromEntries(standIns) } : variables,
  );
  for (const issue of parsed.error?.issues ?? []) {
    const name = String(issue.path[0]);
    const hint = issue.code === 'custom' ? issue.params?.hint : undefined;
    report('error', name, issue.message, isOnlyWritten(name) ? NO_EFFECT_HINT : hint);
  }
  const arch = variables.ARCH ?? '';
  const isServed =
    unservedReason({ arch, ARCHES: addedVariables.ARCHES(variables.ARCHES?.trim() ?? '', () => {}) }) === undefined;
  if (isServed && !variables.SOURCE?.trim() && !hooks.includes('download')) {
    report(
      'error',
      'SOURCE',
      'is not set',
      'Add SOURCE="https://…", or a download hook that makes the source directory.',
    );
  }

  for (const name of VARIABLE_NAMES.filter((name) => variables[name]?.includes('\ufffd')))
    report('warning', name, 'has bytes that are not UTF-8', 'Save the file that they come from as UTF-8.');

  const added = Object.fromEntries(
    Object.entries(addedVariables).map(([name, read]) => [
      name,
      read(variables[name]?.trim() ?? '', (message, hint) => report('warning', name, `${message}; ignored`, hint)),
    ]),
  ) as AddedVariables;

  if (!parsed.data || problems.some(({ severity }) => severity === 'error')) return { recipe: undefined, problems };
  const { VERSION, REVISION, EPOCH } = parsed.data;
  const upstream = (added.OPTIONS.includes('respell') && respelling(VERSION.valid)?.version) || VERSION.valid;
  const localVersion = `${upstream}+swirl${REVISION}`;
  const version = EPOCH === undefined ? localVersion : `${EPOCH}:${localVersion}`;
  return { recipe: Object.freeze({ ...parsed.data, ...added, swirl, hooks, localVersion, version, arch }), problems };
}

/** Why a swirl is not for the architecture at hand; nothing if it is. */
export function unservedReason({ ARCHES, arch }: Pick<Recipe, 'ARCHES' | 'arch'>): string | undefined {
  return ARCHES.length === 0 || ARCHES.includes(arch) ? undefined : `it is for ${ARCHES.join(', ')}, not for ${arch}`;
}

/** The last line that assigns to a variable. */
export function lineOf(text: string, name: string): number | undefined {
  const assignment = new RegExp(`^[^#]*(?<!\\w)${name}=`);
  return text.split('\n').findLastIndex((line) => assignment.test(line)) + 1 || undefined;
}

export function describeProblem(swirl: Swirl, { line, message, remedy }: Finding): string {
  return `${swirl.label}/build${line ? `:${line}` : ''}: ${message}.${remedy ? ` ${remedy}` : ''}`;
}

/** The recipe, or one error that lists everything wrong with it. */
export function requireRecipe(swirl: Swirl, { recipe, problems }: Reading): Recipe {
  if (recipe) return recipe;
  const [only] = problems;
  if (only && problems.length === 1) {
    throw new SwirlError(`${swirl.label}/build${only.line ? `:${only.line}` : ''}: ${only.message}`, {
      hint: only.remedy,
    });
  }
  throw new SwirlError(`${swirl.label}/build has ${problems.length} problems`, {
    details: problems.map((problem) => describeProblem(swirl, problem)),
  });
}

/** `<PKGNAME>-<VERSION>`: the name of the source directory and of the directory in distfiles. */
export function distName({ PKGNAME, VERSION }: Recipe): string {
  return `${PKGNAME}-${VERSION.typed}`;
}
