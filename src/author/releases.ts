import { unescape } from 'node:querystring';
import { compareVersions, debianVersion } from '../debian/version.js';
import type { Task } from '../processes/task.js';
import type { Recipe } from '../recipe/recipe.js';
import type { Settings } from '../settings/settings.js';
import { fetchText } from '../source/pages.js';
import { withoutCredentials } from '../text/credentials.js';
import { errorMessage, SwirlError } from '../text/errors.js';
import { escapeRegExp } from '../text/text.js';
import { forgeLink } from '../source/forges.js';
import { listTags } from '../source/git-references.js';

/** The recipe does not say where its releases are. That is no failure of a site. */
export class NowhereToLook extends SwirlError {}

const WATCH_HINT =
  'Set WATCH_URL to a page or git+ repository that lists the releases, and WATCH_PATTERN to match one. WATCH_URL=none turns looking off.';

/** Numbers, then at most a patch level such as 1.1.1w or 9.6p1. That leaves out pre-releases, snapshots and hashes. */
function isRelease(version: string): boolean {
  return (
    /^[vr]?\d+([._-]\d+)*([a-z]|p\d+|[._-]?(pl|post|patch)\d+)?$/i.test(version) &&
    !/^(?!(19|20)\d{6}$)[0-9a-f]{7,}$/.test(version)
  );
}

/** The newest by dpkg's order, spelt as upstream spells it. */
export function newestOf(versions: readonly string[]): string | undefined {
  return versions.filter(isRelease).sort((a, b) => compareVersions(debianVersion(b), debianVersion(a)))[0];
}

/** Upstream's newest release, spelt as VERSION would have it. */
export async function newestRelease(task: Task, settings: Settings, recipe: Recipe): Promise<string> {
  const { WATCH_URL, SOURCE, VERSION } = recipe;
  if (WATCH_URL === 'none') throw new NowhereToLook('WATCH_URL=none forbids asking upstream', { hint: WATCH_HINT });
  const source = SOURCE?.url ?? '';
  const forge = forgeLink(source);
  const repository = WATCH_URL ? /^git\+([^#]+)/.exec(WATCH_URL)?.[1] : forge?.repository;
  const found = repository
    ? await fromTags(task, settings, recipe, repository, forge?.tag).catch((error: unknown) => {
        // A plain directory can have a forge's shape by chance.
        if (WATCH_URL || source.startsWith('git+')) throw error;
        return fromPage(task, settings, recipe).catch(() => Promise.reject(error));
      })
    : await fromPage(task, settings, recipe);

  // A project that numbers 1.2 may once have tagged a date, which would outrank everything.
  const isDotted = (version: string): boolean => /\d[._-]\d/.test(version);
  const releases = found.filter((version) => isDotted(version) || !isDotted(VERSION.typed) || version.length < 4);
  const newest = newestOf(releases.filter((version) => isInSeries(version, recipe.WATCH_SERIES)));
  if (newest) return newest;
  if (newestOf(releases))
    throw new SwirlError(`no release is of the series ${recipe.WATCH_SERIES}`, {
      hint: `The newest is ${newestOf(releases)}. Change WATCH_SERIES in ${recipe.swirl.label}/build.`,
    });
  throw new SwirlError('no release matches the pattern', { hint: WATCH_HINT });
}

/** 2.4 has 2.4, 2.4.1 and 2.4a, but not 2.40. */
function isInSeries(version: string, series: string): boolean {
  const dotted = (text: string): string => text.replace(/^\D+/, '').replace(/[_-]/g, '.');
  return !series || new RegExp(`^${escapeRegExp(dotted(series))}(?!\\d)`).test(dotted(version));
}

async function fromTags(
  task: Task,
  settings: Settings,
  recipe: Recipe,
  repository: string,
  currentTag: string | undefined,
): Promise<string[]> {
  const pattern = ownPattern(recipe) ?? `^${patternFrom(currentTag ?? '', recipe) ?? String.raw`\D*(\d.*)`}$`;
  const spelling = currentTag && !currentTag.includes(recipe.VERSION.typed) && !recipe.WATCH_PATTERN ? /[_-]/g : /$^/g;
  return capture(pattern, (await listTags(task, settings, repository)).join('\n')).map((version) =>
    version.replace(spelling, '.'),
  );
}

async function fromPage(task: Task, settings: Settings, recipe: Recipe): Promise<string[]> {
  const segments = (recipe.SOURCE?.url ?? '').split(/[?#]/)[0]?.split('/') ?? [];
  // The first part of the path that has the version in it is an entry of the directory to list.
  const holdsVersion = (segment: string, index: number): boolean =>
    index > 2 && unescape(segment).includes(recipe.VERSION.typed);
  const place = recipe.WATCH_URL ? segments.findLastIndex(holdsVersion) : segments.findIndex(holdsVersion);
  const entry = patternFrom(unescape(segments[place] ?? ''), recipe);
  const pattern = ownPattern(recipe) ?? (entry && String.raw`(?<![\w.+-])${entry}(?![\w.+~-])`);
  const url = recipe.WATCH_URL || `${segments.slice(0, place).join('/')}/`;
  if (!pattern || !/^https?:/.test(url))
    throw new NowhereToLook('SOURCE does not show where releases are listed', { hint: WATCH_HINT });

  const page = await fetchText(task, settings, url);
  if (page === undefined) throw new SwirlError(`${withoutCredentials(url)} does not exist`, { hint: WATCH_HINT });
  return capture(
    pattern,
    page.replace(/%[0-9a-f]{2}/gi, (escaped) => unescape(escaped)),
  );
}

/** A pattern for names like `example`, with a group in place of the version. */
function patternFrom(example: string, { VERSION: { typed } }: Recipe): string | undefined {
  const start = example.lastIndexOf(typed);
  if (start < 0) return undefined;
  const version = String.raw`(${escapeRegExp(/^\D*/.exec(typed)?.[0] ?? '')}\d[\w.+~-]*?)`;
  const end = example.slice(start + typed.length);
  return escapeRegExp(example.slice(0, start)) + version + escapeRegExp(end);
}

function ownPattern({ WATCH_PATTERN, swirl }: Recipe): string | undefined {
  if (!WATCH_PATTERN) return undefined;
  const hint = "Give a regular expression with one group around the version, such as 'foo-([0-9.]+)\\.tar'.";
  try {
    if (new RegExp(`${WATCH_PATTERN}|`).exec('')?.length === 1) throw new Error('it has no group');
    return WATCH_PATTERN;
  } catch (cause) {
    throw new SwirlError(`${swirl.label}/build: WATCH_PATTERN cannot be used: ${errorMessage(cause)}`, { hint, cause });
  }
}

function capture(pattern: string, text: string): string[] {
  return [...text.matchAll(new RegExp(pattern, 'gm'))].flatMap((match) => match[1] ?? []);
}
