import { basename } from 'node:path';
import { lines } from '../text/text.js';
import { autotools } from './autotools/autotools.js';
import { COMMON_COMPLAINTS } from './c-sources.js';
import { cargo } from './cargo/cargo.js';
import { cmake } from './cmake/cmake.js';
import { handWrittenConfigure } from './configure/configure.js';
import { go } from './go/go.js';
import type { Complaint, Facts, Kind, Wish } from './kind.js';
import { anyMakefile, make, MAKEFILES } from './make/make.js';
import { meson } from './meson/meson.js';
import { python } from './python/python.js';
import { SourceFiles } from './source-files.js';

/** The first that fits is taken. Where two could, the order is debhelper's own, so that old recipes keep their results. */
export const KINDS: readonly Kind[] = [
  autotools,
  handWrittenConfigure,
  make,
  cmake,
  meson,
  cargo,
  go,
  python,
  anyMakefile,
];

export function detectKind(source: SourceFiles): Kind | undefined {
  const lists = source.list('debian').filter((name) => /(^|\.)install$/.test(name));
  const listed = lists.flatMap((name) => lines(source.text(`debian/${name}`))).map((line) => line.trim());
  const makefile = source.text(...MAKEFILES);
  const project = {
    source,
    hasInstallList: listed.length > 0,
    installsReadyMade: listed.some((line) => /\bs?bin\/?$/.test(line) && source.has(line.split(/\s/)[0] ?? '')),
    // Such a Makefile passes on neither our flags nor DESTDIR.
    makefileOnlyWraps: KINDS.some((kind) => kind.isWrappedBy?.(makefile, source)),
  };
  return KINDS.find((kind) => kind.fits(project));
}

/** What a project's manifests declare, the most reliable first: a language's own, before a build tool's. */
export function declaredFacts(source: SourceFiles): Facts[] {
  return KINDS.flatMap((kind) => kind.facts?.(source) ?? []).sort(
    (a, b) => Number(!a.description) - Number(!b.description),
  );
}

/** What a source needs of other packages, each once, and what it cannot do without first. */
export function wishesOf(kind: Kind, source: SourceFiles): Wish[] {
  const own = new Set(source.files.map((file) => basename(file).replace(/\.in$/, '')));
  const wishes = (kind.wishes?.(source) ?? []).filter(
    ({ options }) => options[0] && !own.has(basename(options[0].name)),
  );
  const unique = new Map<string, Wish>();
  for (const item of wishes.sort((a, b) => Number(b.required) - Number(a.required)))
    if (!unique.has(JSON.stringify(item.options))) unique.set(JSON.stringify(item.options), item);
  return [...unique.values()];
}

/** Every kind's, as one build may call another's tools. */
export function allComplaints(): Complaint[] {
  return [...COMMON_COMPLAINTS, ...KINDS.flatMap((kind) => kind.complaints ?? [])];
}
