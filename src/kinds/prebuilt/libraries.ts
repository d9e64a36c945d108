import { basename, join } from 'node:path';
import { packagesProviding } from '../../apt/contents.js';
import { releaseName } from '../../host/distribution.js';
import { SwirlError } from '../../text/errors.js';
import type { Occasion, Plan } from '../kind.js';
import { SourceFiles } from '../source-files.js';
import { highest, isAtLeast, searchTool } from '../toolchains.js';
import { readElf, type Elf } from './elf.js';

// Every build root has these.
const IN_BASE =
  /^(ld-linux.*|ld64|lib(c|m|mvec|dl|rt|pthread|util|resolv|anl|gcc_s|stdc\+\+|z|crypt|atomic|gomp|lzma|bz2|tinfo))\.so\.\d/;
// Every release that we build for has this glibc.
const EVERYWHERE = '2.35';

export function elfFiles(source: SourceFiles): Map<string, Elf> {
  return new Map(
    source.files.flatMap((file) => {
      const elf = source.has(file) ? readElf(join(source.directory, file)) : undefined;
      return elf ? [[file, elf] as const] : [];
    }),
  );
}

/** ARM's two ports have one machine number. */
function runsOn({ arch }: Elf, target: string): boolean {
  return arch === (target === 'armel' ? 'armhf' : target);
}

/** What ready-made programs need of a root, so that dpkg-shlibdeps can work their dependencies out there. */
export async function planLibraries(
  occasion: Occasion,
  files: ReadonlyMap<string, Elf>,
  programs: readonly string[],
): Promise<Plan> {
  const { task, workspace, source } = occasion;
  const { arch } = workspace.target;
  // A launcher script says nothing of the architecture, so then the programs behind it do.
  const own = programs.flatMap((program) => files.get(program) ?? []);
  const deciding = own.length > 0 ? own : [...files.values()].filter(({ isProgram }) => isProgram);
  if (deciding[0] && !deciding.some((elf) => runsOn(elf, arch)))
    return { madeFor: deciding[0].arch ?? 'another machine' };

  if (own.some((elf) => elf.needed.some((name) => name.startsWith('libc.musl'))))
    throw new SwirlError("the program is made for Alpine Linux, and needs that system's C library", {
      hint: "Take upstream's file for glibc, which has no musl in its name.",
    });

  const needed = highest(own.map(({ glibc }) => glibc));
  const found =
    needed &&
    !isAtLeast(EVERYWHERE, needed) &&
    (await searchTool(occasion, { packages: 'libc6', usual: 'libc6', needed }));
  if (found && !found.enough) {
    throw new SwirlError(
      `the program needs glibc ${needed}, and ${releaseName(workspace.target.suite)} has ${found.newest?.upstream}`,
      {
        hint: "Take upstream's static or musl build if there is one, or build from source, or for a later release with --suite.",
      },
    );
  }

  const shipped = new Set(source.files.map((file) => basename(file)));
  const native = [...files.values()].filter((elf) => runsOn(elf, arch));
  const sonames = [...new Set(native.flatMap((elf) => elf.needed))].filter(
    (name) => !shipped.has(name) && !IN_BASE.test(name),
  );
  const providers = await packagesProviding(
    task,
    workspace,
    sonames.map((name) => ({ kind: 'shared library', name })),
  );
  // One that is nowhere may come from BUILD_DEPENDS. If not, the build says so.
  return { tools: [...new Set(providers.flatMap(([best]) => best ?? []))].sort(), madeFor: deciding[0] && arch };
}
