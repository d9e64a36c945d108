import { basename } from 'node:path';
import type { Need } from '../apt/contents.js';
import type { Complaint, Wish } from './kind.js';
import { SourceFiles } from './source-files.js';

// For reading build files that no parser exists for.

export const wish = (kind: Need['kind'], name: string, required: boolean): Wish => ({
  options: [{ kind, name }],
  required,
});

export const complaint = (kind: Need['kind'], pattern: RegExp): Complaint => ({
  pattern,
  needs: (name) => [{ kind, name }],
});

/** The groups of every match. */
export function allMatches(pattern: RegExp, text: string): string[][] {
  return [...text.matchAll(pattern)].map((match) => match.slice(1).map((group) => group ?? ''));
}

/** The first group of every match. */
export function allCaptures(pattern: RegExp, text: string): string[] {
  return allMatches(pattern, text).map(([capture = '']) => capture);
}

export function firstCapture(pattern: RegExp, text: string): string | undefined {
  return pattern.exec(text)?.[1]?.trim() || undefined;
}

export function toolsIf(pattern: RegExp, text: string, ...tools: string[]): string[] {
  return pattern.test(text) ? tools : [];
}

/** The names among a macro's arguments: `[glib-2.0 >= 2.40 gio-2.0]` has two. */
export function namesIn(text = ''): string[] {
  return text
    .replace(/!?[<>=]+[ \t]*[^\s\]"']*/g, ' ')
    .split(/[\s[\]"']+/)
    .filter((word) => /^[A-Za-z][\w+./-]*$/.test(word));
}

export function withoutComments(text: string): string {
  return text.replace(/(^|\s)(#|dnl\b).*/gm, '').replaceAll('\\\n', ' ');
}

/** The files that say what a build installs. */
export const BUILD_FILES =
  /^((GNU)?[Mm]akefile.*|.*\.(mk|mak|cmake)|CMakeLists\.txt|meson\.build|configure\.ac|.*install.*\.(sh|py))$/;

export const NOT_BUILT =
  /(^|\/)(tests?|examples?|samples?|contrib|bench\w*|fuzz\w*|win\w*|macos\w*|android|third.?party|vendor|subprojects|debian)\//i;

/** The paths of the files with such a name, outside the directories that a plain build leaves alone. */
export function builtFiles(source: SourceFiles, names: RegExp): string[] {
  return source.files.filter((file) => !NOT_BUILT.test(file) && names.test(basename(file)));
}

/** What `scan` finds in each of those files, read without its comments. */
export function scanFiles<T>(source: SourceFiles, names: RegExp, scan: (text: string) => T[]): T[] {
  return builtFiles(source, names).flatMap((file) => scan(withoutComments(source.text(file))));
}
