import { calledTools, headerWishes } from '../c-sources.js';
import type { Kind, Wish } from '../kind.js';
import { allCaptures, complaint, namesIn, scanFiles, wish, withoutComments } from '../reading.js';

export const MAKEFILES = ['GNUmakefile', 'makefile', 'Makefile'];

// $(shell pkg-config --libs gtk+-3.0)
const PKG_CONFIG_CALL = /(?:pkg-config|pkgconf|PKG_?CONFIG[)}])[ \t]+(--[^`)|;&>\n]*)/g;
// LDLIBS = -lz
const LINKED_LIBRARY = /(?:^|[\s="'])-l([A-Za-z][\w+.-]+)/gm;
// A tab, then: scdoc <foo.1.scd >foo.1
const RECIPE_COMMAND = /^\t[@-]*([a-z][\w+-]+)\s/gm;
// install: all, or: include rules.mk
const MAY_INSTALL = /^(install\b.*:|-?include\s)/m;

export function makefileWishes(text: string): Wish[] {
  return [
    ...allCaptures(PKG_CONFIG_CALL, text).flatMap((args) =>
      namesIn(args).map((name) => wish('pkg-config module', name, true)),
    ),
    ...allCaptures(LINKED_LIBRARY, text).map((name) => wish('library', name, false)),
    ...allCaptures(RECIPE_COMMAND, text).map((name) => wish('command', name, false)),
    ...(/_TEXINFOS\b/.test(text) ? [wish('command', 'makeinfo', false)] : []),
  ];
}

/** Whether it has any way to install where a package needs it to. */
export function knowsPlaces(makefile: string): boolean {
  return /DESTDIR|\bprefix\b|\/usr\/|^-?include\s/im.test(withoutComments(makefile));
}

/** Any Makefile, for when nothing else fits. */
export const anyMakefile: Kind = {
  id: 'make',
  name: 'Makefile',
  fits: ({ source }) => source.has(...MAKEFILES) && !source.has('Makefile.PL'),
  wishes: (source) => [
    ...scanFiles(source, /^((GNU)?[Mm]akefile(\.in)?|configure|.*\.mk)$/, makefileWishes),
    ...headerWishes(source),
  ],
  advise: ({ source }) => ({
    warnings: /install|include/.test(source.text(...MAKEFILES))
      ? []
      : ['could not work out what to install, as the Makefile has no such target: list it in debian/install'],
  }),
  plan: ({ source }) => ({ tools: calledTools(source, source.text(...MAKEFILES) + source.text('config.mk')) }),
  rules: ['make/rules.mk'],
};

/** A Makefile whose results get into the package. */
export const make: Kind = {
  ...anyMakefile,
  fits: (project) =>
    anyMakefile.fits(project) &&
    (project.hasInstallList || (!project.makefileOnlyWraps && MAY_INSTALL.test(project.source.text(...MAKEFILES)))),
  complaints: [complaint('command', /^make(?:\[\d+\])?: ([\w+.-]+): (?:No such file|Command not found)/m)],
};
