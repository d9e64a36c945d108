import { basename } from 'node:path';
import { lines } from '../text/text.js';
import { appImage } from './appimage/appimage.js';
import { autotools } from './autotools/autotools.js';
import { COMMON_COMPLAINTS } from './c-sources.js';
import { cargo } from './cargo/cargo.js';
import { cmake } from './cmake/cmake.js';
import { handWrittenConfigure } from './configure/configure.js';
import { vendorDeb } from './deb/deb.js';
import { dkms } from './dkms/dkms.js';
import { font } from './font/font.js';
import { go } from './go/go.js';
import type { Complaint, Facts, Kind, Plan, Wish } from './kind.js';
import { anyMakefile, knowsPlaces, make, MAKEFILES } from './make/make.js';
import { meson } from './meson/meson.js';
import { node } from './node/node.js';
import { prebuilt } from './prebuilt/prebuilt.js';
import { python } from './python/python.js';
import { script } from './script/script.js';
import { SourceFiles } from './source-files.js';
import { theme } from './theme/theme.js';

/** The first that fits is taken. Among build systems the order is debhelper's own, so that old recipes keep their results. */
export const KINDS: readonly Kind[] = [
  vendorDeb,
  appImage,
  dkms,
  autotools,
  handWrittenConfigure,
  make,
  cmake,
  meson,
  cargo,
  go,
  python,
  node,
  theme,
  font,
  prebuilt,
  script,
  anyMakefile,
];

// debhelper builds these by itself.
const LEFT_TO_DEBHELPER = /^(Makefile\.PL|Build\.PL|build\.xml|pom\.xml|.*\.pro)$/;
// A build only probes for these: to stamp a version, to check the code, or to act on a running system.
const NOT_FOR_BUILDING =
  /^(git|hg|svn|cppcheck|clang-(format|tidy)\S*|scan-build|include-what-you-use|iwyu|s?lint|splint|shellcheck|astyle|uncrustify|indent|codespell|flake8|pylint|black|valgrind|[lg]cov|gcovr|genhtml|gdb|c?tags|cscope|ccache|sccache|doxygen|dot|sudo|doas|systemctl|(user|group)(add|mod|del)|add(user|group)|ldconfig|setcap|modprobe|udevadm|docker|rpmbuild|gpg|rsync|scp|ssh)$/;
// The C library has these, though other systems keep them apart.
const IN_LIBC = /^(iconv|intl|socket|nsl|execinfo|argp|fts)$/;
const FILE_LIST = /(^|\.)(install|docs|manpages|links|examples|dkms)$/;

export function kindNamed(id: string): Kind | undefined {
  return KINDS.findLast((kind) => kind.id === id);
}

/** A package's name, less what only tells it from another's. */
export function programNameOf(packageName: string): string {
  return packageName.replace(/(?<=..)-(swirl|bin|git|dkms|appimage)$/, '');
}

/** Whether a `debian/` lists files for the package. */
export function listsFiles(top: SourceFiles): boolean {
  return top.list('debian').some((name) => FILE_LIST.test(name));
}

export function isLeftToDebhelper(source: SourceFiles): boolean {
  return source.list().some((entry) => LEFT_TO_DEBHELPER.test(entry));
}

export interface Setting {
  /** The source's top, which has `debian/`; none for a source without a swirl yet. */
  top?: SourceFiles;
  name: string;
  /** The swirl has ways of its own to fill the package, such as changed rules. */
  hasOwnWays?: boolean;
  /** The swirl brings the Makefile, or changes it. */
  tendsMakefile?: boolean;
}

export function detectKind(source: SourceFiles, setting: Setting, among = KINDS): Kind | undefined {
  const { top, name, hasOwnWays, tendsMakefile } = setting;
  const lists = top?.list('debian').filter((entry) => /(^|\.)install$/.test(entry)) ?? [];
  const listed = lists.flatMap((entry) => lines(top?.text(`debian/${entry}`) ?? '')).map((line) => line.trim());
  const makefile = source.text(...MAKEFILES);
  const makefileIsUpstreams = !hasOwnWays && !tendsMakefile;
  const isForDevelopers = makefileIsUpstreams && !knowsPlaces(makefile);
  const project = {
    source,
    name,
    isBare: !hasOwnWays && !(top && listsFiles(top)) && !isLeftToDebhelper(source),
    hasInstallList: listed.length > 0,
    installsReadyMade: listed.some((line) => /\bs?bin\/?$/.test(line) && top?.has(line.split(/\s/)[0] ?? '')),
    makefileIsUpstreams,
    // Such a Makefile passes on neither our flags nor DESTDIR.
    makefileOnlyWraps: KINDS.some(
      (kind) => kind.isWrappedBy?.(makefile, source) || (isForDevelopers && kind.isCalledBy?.(makefile, source)),
    ),
  };
  return among.find((kind) => kind.fits(project));
}

/** The kind whose registry has a source's dependencies: its own, or that of a tool which its plan calls. */
export function registryKind(kind: Kind, { tools = [] }: Plan): Kind | undefined {
  return [kind, ...KINDS.filter(({ toolchain }) => toolchain && tools.includes(toolchain.tools[0]))].find(
    ({ registry }) => registry,
  );
}

/** What a project's manifests declare, the most reliable first. */
export function declaredFacts(source: SourceFiles, own: Kind | undefined): Facts[] {
  // A program may bring a font along, whose version is not the program's.
  return [...new Set([own, ...KINDS.filter((kind) => kind !== font)])].flatMap((kind) => kind?.facts?.(source) ?? []);
}

/** What a source needs of other packages, each once, and what it cannot do without first. */
export function wishesOf(kind: Kind, source: SourceFiles): Wish[] {
  const own = new Set(source.files.map((file) => basename(file).replace(/\.in$/, '')));
  const wishes = (kind.wishes?.(source) ?? []).filter(
    ({ options: [first], required }) =>
      first &&
      !own.has(basename(first.name)) &&
      !(first.kind === 'library' && IN_LIBC.test(first.name)) &&
      (required || first.kind !== 'command' || !NOT_FOR_BUILDING.test(first.name)),
  );
  const weight = ({ required, isLinked }: Wish): number => (required ? 2 : Number(isLinked === true));
  const unique = new Map<string, Wish>();
  for (const item of wishes.sort((a, b) => weight(b) - weight(a)))
    if (!unique.has(JSON.stringify(item.options))) unique.set(JSON.stringify(item.options), item);
  return [...unique.values()];
}

/** Every kind's, as one build may call another's tools. */
export function allComplaints(): Complaint[] {
  return [...COMMON_COMPLAINTS, ...KINDS.flatMap((kind) => kind.complaints ?? [])];
}
