import { basename, dirname, join } from 'node:path';
import type { Kind } from '../../kinds/kind.js';
import { detectKind, KINDS } from '../../kinds/kinds.js';
import { MAKEFILES } from '../../kinds/make/make.js';
import { NOT_BUILT } from '../../kinds/reading.js';
import { interpreterOf } from '../../kinds/script/interpreters.js';
import { script } from '../../kinds/script/script.js';
import { SourceFiles } from '../../kinds/source-files.js';

export interface Recognition {
  kind: Kind | undefined;
  /** Where its build file is; empty for the top. */
  directory: string;
  /** A build would not come to this kind by itself, or might not with the next release. */
  needsNaming: boolean;
}

const LIKELY_DIRECTORY = /^(src|sources?|build|cmake|meson|unix|linux|app|cli|driver|module|kernel)(\/|$)/i;

/** One without DESTDIR was not written for packagers, and tends to want git, linters and a network. */
function behindDevelopersMakefile(source: SourceFiles, name: string): Kind | undefined {
  const makefile = source.text(...MAKEFILES);
  const called = KINDS.filter((kind) => kind.isCalledBy?.(makefile, source));
  return /DESTDIR/.test(makefile + source.text('config.mk')) ? undefined : detectKind(source, { name }, called);
}

/** A pyproject.toml that declares no program, beside a script that is plainly one, only manages the developers' tools. */
function isOnlyForTooling(source: SourceFiles): boolean {
  return (
    !source.has('setup.py', 'setup.cfg') &&
    !/scripts|script-files|entry.points/.test(source.text('pyproject.toml')) &&
    source.list().some((file) => !file.includes('.') && interpreterOf(source, file))
  );
}

/** The real kind, where the build file that was detected is only the developers' own. */
function behindDevelopersTools(detected: Kind | undefined, source: SourceFiles, name: string): Kind | undefined {
  if (detected?.id === 'make') return behindDevelopersMakefile(source, name);
  return detected?.id === 'python' && isOnlyForTooling(source) ? detectKind(source, { name }, [script]) : undefined;
}

/** The kind of a source that has no swirl yet. `wantsReadyMade` looks past the build files that a release may include. */
export function recognise(srcdir: string, name: string, wantsReadyMade: boolean): Recognition {
  const source = new SourceFiles(srcdir);
  const detected = detectKind(source, { name });
  const readyMade =
    wantsReadyMade &&
    !detected?.isReadyMade &&
    detectKind(
      source,
      { name },
      KINDS.filter(({ isReadyMade }) => isReadyMade),
    );
  const behind = !readyMade && behindDevelopersTools(detected, source, name);
  if (behind) return { kind: behind, directory: '', needsNaming: true };
  const kind = readyMade || detected;
  // Such a Makefile would have dkms install the module on the builder.
  const callsDkms = kind?.id === 'make' && /\bdkms\b/i.test(source.text(...MAKEFILES));
  const atTop = { kind, directory: '', needsNaming: kind?.isReadyMade === true };
  if (kind && !callsDkms) return atTop;

  const directories = [...new Set(source.files.map((file) => dirname(file)))]
    .filter(
      (path) =>
        /^[\w+-][\w+.-]*(\/[\w+.-]+)?$/.test(path) &&
        !NOT_BUILT.test(`${path}/`) &&
        !/^(docs?|man|po|tools|scripts)\b/.test(path),
    )
    .map((path) => ({
      path,
      demerits: Number(!LIKELY_DIRECTORY.test(path) && basename(path) !== name) * 2 + path.split('/').length,
    }))
    .sort((a, b) => a.demerits - b.demerits);
  for (const { path } of directories) {
    const below = detectKind(new SourceFiles(join(srcdir, path)), { name });
    if (below && (!callsDkms || below.id === 'dkms'))
      return { kind: below, directory: path, needsNaming: below.isReadyMade === true };
  }
  return atTop;
}
