import type { Task } from '../processes/task.js';
import type { Workspace } from '../settings/workspace.js';
import { compareText, escapeRegExp } from '../text/text.js';
import { buildFilesNamed } from './build-files.js';
import { packagesIn } from './contents-view.js';

/** Something that a build looks for. */
export interface Need {
  kind: keyof typeof pathPatterns;
  name: string;
}

// Not those of other C libraries, such as musl, which have headers that glibc lacks.
const ARCH_DIRECTORY = '([a-z0-9_]+-linux-gnu[a-z0-9]*/)?';

/** For each kind, the paths that would satisfy it, best first. */
const pathPatterns = {
  header: (name) => [`usr/(include/|lib/gcc/${ARCH_DIRECTORY}[0-9]+/include/)${ARCH_DIRECTORY}${name}`],
  'pkg-config module': (name) => [`usr/(lib|share)/${ARCH_DIRECTORY}pkgconfig/${name}\\.pc`],
  'CMake package': (name) => [`usr/(lib|share)/.*/${anyCase(name)}(Config|-config)\\.cmake`],
  library: (name) => [`(usr/)?lib/${ARCH_DIRECTORY}lib${name}\\.so`, `usr/lib/${ARCH_DIRECTORY}lib${name}\\.a`],
  // Commands such as yacc exist only as alternatives, whose targets are named like bison.yacc.
  command: (name) => [
    `(usr/)?s?bin/${name}`,
    ...(/^(yacc|lex|[a-z]*awk)$/.test(name) ? [`usr/bin/([a-z]+\\.${name}|${name}\\.[a-z]+)`] : []),
  ],
  'Python module': (name) => [`usr/lib/python3/dist-packages/${name}(\\.py|/__init__\\.py|\\.[^/]*so)`],
  'Python distribution': (name) => [
    `usr/lib/python3/dist-packages/${anyCase(name).replace(/\\\.|[-_]/g, '[-_.]')}(-[0-9][^/]*)?\\.(dist|egg)-info(/[A-Z-]+)?`,
  ],
  'Perl module': (name) => [
    `usr/(share/perl5|(share/|lib/${ARCH_DIRECTORY})perl(5|-base)?(/[0-9.]+)?)/${name.replaceAll('::', '/')}\\.pm`,
  ],
  'shared library': (name) => [`(usr/)?lib/${ARCH_DIRECTORY}${name}`],
  'Ruby library': (name) => [
    `usr/(lib/(${ARCH_DIRECTORY})ruby/(vendor_ruby/([0-9.]+/)?|[0-9.]+/)|share/rubygems-integration/[^/]+/gems/[^/]+/lib/)${name}\\.(rb|so)`,
  ],
  'Lua module': (name) => [
    `usr/(share/|lib/${ARCH_DIRECTORY})lua/5\\.[134]/${name.replaceAll('\\.', '/')}(\\.lua|/init\\.lua|\\.so)`,
  ],
  'GObject namespace': (name) => [`usr/lib/${ARCH_DIRECTORY}girepository-1\\.0/${name}(-[0-9.]+)?\\.typelib`],
  'autoconf macro file': (name) => [`usr/share/aclocal/${name}\\.m4`],
} satisfies Record<string, (escapedName: string) => string[]>;

// The Contents index lacks a command that is a link of update-alternatives.
const ALTERNATIVES: [commands: RegExp, name: string][] = [
  [/^(convert|montage|identify|mogrify|composite)$/, 'imagemagick'],
  [/^(nc|netcat)$/, 'netcat-openbsd'],
  [/^lua$/, 'lua5.4'],
  [/^java$/, 'default-jre-headless'],
];

function anyCase(name: string): string {
  return name.replace(/[a-z]/gi, (letter) => `[${letter.toUpperCase()}${letter.toLowerCase()}]`);
}

/**
 * For each need, the Debian packages that have it, likeliest first. Fetches the Contents index on first use.
 * Only a place counts where a compiler or shell would look by itself.
 */
export async function packagesProviding(task: Task, workspace: Workspace, needs: readonly Need[]): Promise<string[][]> {
  if (needs.length === 0) return [];
  const found = await buildFilesNamed(task, workspace, needs.map(fileNameOf));
  return needs.map((need, index) => {
    const alternative = need.kind === 'command' && ALTERNATIVES.find(([commands]) => commands.test(need.name));
    return alternative ? [alternative[1]] : rank(need, patternsOf(need), found[index] ?? []);
  });
}

function fileNameOf({ kind, name }: Need): string {
  if (kind === 'library') return `lib${name}`;
  return name.split(kind === 'Lua module' ? /[./]/ : /\/|::/).at(-1) ?? '';
}

function patternsOf({ kind, name }: Need): string[] {
  return pathPatterns[kind](escapeRegExp(name));
}

function rank(need: Need, patterns: readonly string[], entries: readonly string[]): string[] {
  const best = patterns
    .map((pattern) => new RegExp(`^${pattern}\\s`))
    .map((pattern) => entries.filter((entry) => pattern.test(entry)))
    .find((matches) => matches.length > 0);
  const packages = (best ?? []).flatMap(packagesIn).map((name) => name.replace(/^(python3)-minimal$/, '$1'));
  const stem = need.name.toLowerCase().replace(/^lib|[-./].*/g, '');
  const unrelated = (name: string): number => Number(!name.includes(stem));
  return [...new Set(packages)].sort((a, b) => unrelated(a) - unrelated(b) || a.length - b.length || compareText(a, b));
}
