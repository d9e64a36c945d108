import { calledTools, headerWishes } from '../c-sources.js';
import type { Kind, Project } from '../kind.js';
import { allCaptures, complaint, scanFiles, withoutComments } from '../reading.js';
import { makefileWishes } from './wishes.js';

export const MAKEFILES = ['GNUmakefile', 'makefile', 'Makefile'];

// install: all, or: include rules.mk
const MAY_INSTALL = /^(install\b.*:|-?include\s)/m;
// PREFIX = /usr, BINDIR ?= /usr/bin, or any /usr/local
const HAS_PLACE = /\bprefix\b|^\w*(DIR|DEST)\w*\s*[:?]?=\s*\/|\/usr\/local/im;
// A tab, then: cp foo.conf /etc/
const FIXED_PLACE =
  /^\t[@-]*(sudo\s+)?(install|cp|mkdir|\$[({]INSTALL\w*[)}])\s(.*\s)?\/(usr\/(?!local)|etc|opt|var|lib|s?bin)/m;
// install(TARGETS foo), or: install: true
const OTHER_INSTALLS = /\b(install\s*\(|install\s*:\s*true)/gi;

/** Whether it has any way to install where a package needs it to. */
export function knowsPlaces(makefile: string): boolean {
  return /DESTDIR|\bprefix\b|\/usr\/|^-?include\s/im.test(withoutComments(makefile));
}

/** A Makefile that cannot be pointed at a package is passed over for a CMake or Meson file that installs. */
function yieldsToBetter({ source, makefileIsUpstreams }: Project): boolean {
  const makefile = withoutComments(source.text(...MAKEFILES));
  const isRedirectable =
    /DESTDIR|^-?include\s/m.test(makefile) || (HAS_PLACE.test(makefile) && !FIXED_PLACE.test(makefile));
  if (!makefileIsUpstreams || isRedirectable || !source.has('CMakeLists.txt', 'meson.build')) return false;
  return scanFiles(source, /^(CMakeLists\.txt|meson\.build)$/, (text) => allCaptures(OTHER_INSTALLS, text)).length > 0;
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
    (project.hasInstallList ||
      (!project.makefileOnlyWraps && !yieldsToBetter(project) && MAY_INSTALL.test(project.source.text(...MAKEFILES)))),
  complaints: [complaint('command', /^make(?:\[\d+\])?: ([\w+.-]+): (?:No such file|Command not found)/m)],
};
