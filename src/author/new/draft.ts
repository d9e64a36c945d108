import { toPackageName } from '../../debian/package-name.js';
import { versionOrNothing } from '../../debian/version.js';
import type { Facts } from '../../kinds/kind.js';
import { declaredFacts, detectKind, wishesOf } from '../../kinds/kinds.js';
import { firstCapture } from '../../kinds/reading.js';
import { SourceFiles } from '../../kinds/source-files.js';
import { LICENCE_FILE } from '../../packaging/copyright.js';
import type { Task } from '../../processes/task.js';
import type { Workspace } from '../../settings/workspace.js';
import { withoutCredentials } from '../../text/credentials.js';
import { errorMessage } from '../../text/errors.js';
import { inferBuildDepends } from './build-depends.js';
import type { Draft } from './buildfile.js';
import { documentedFacts } from './documentation.js';
import { factsFromUrl } from './from-url.js';

export interface Study {
  draft: Draft;
  system: string | undefined;
  /** The lines of a `debian/install`, for a source that is just a program. */
  install: string[];
  /** What could not be worked out, and what to do about it. */
  gaps: string[];
}

const isVersion = (text: string): boolean => versionOrNothing(text) !== undefined;
const isWebAddress = (text: string): boolean => /^https?:\/\/[!-~]+$/.test(text);

function pick(
  sources: readonly Facts[],
  key: keyof Facts,
  accept = (text: string): boolean => /\w/.test(text),
): string | undefined {
  return sources.map((facts) => facts[key]).find((value) => value !== undefined && accept(value));
}

/** Works a recipe out from a URL and the source that it gave. */
export async function studySource(task: Task, workspace: Workspace, url: string, srcdir: string): Promise<Study> {
  const source = new SourceFiles(srcdir);
  const { files } = source;
  const gaps: string[] = [];
  const orGap = <T>(value: T | undefined, fallback: T, gap: string): T => value ?? (gaps.push(gap), fallback);

  const [fromUrl, declared] = [
    factsFromUrl(withoutCredentials(url)),
    [...declaredFacts(source), { version: firstCapture(/^(\d\S*)\s*$/, source.text('VERSION')) }],
  ];
  const name = toPackageName(orGap(pick([fromUrl, ...declared], 'name'), 'unnamed', 'the name: set PKGNAME'));
  const described = [...declared, fromUrl, ...documentedFacts(source, name)];
  const licences = files.filter(
    (file) =>
      (file.includes('/') ? /^licen[cs]es\/[^/]+$/i : LICENCE_FILE).test(file) &&
      !/[\x00-\x1f]/.test(file) &&
      source.has(file),
  );
  const draft = {
    name,
    source: url,
    version: orGap(pick([fromUrl, ...declared], 'version', isVersion), '0', 'the version: set VERSION'),
    description: orGap(
      pick(described, 'description'),
      `${name}, built from upstream's source`,
      'a description: set DESCRIPTION',
    ),
    homepage: orGap(pick(described, 'homepage', isWebAddress), '', 'the homepage: set HOMEPAGE'),
    licences: orGap(
      licences.length > 0 ? licences : undefined,
      ['/dev/null'],
      'the licence: set LICENSE before you share the package',
    ),
  };

  const system = detectKind(source);
  const programs = system
    ? []
    : source
        .list()
        .filter(
          (file) =>
            source.isExecutable(file) && /^[\w+.-]+$/.test(file) && (files.length === 1 || file.startsWith(name)),
        );
  if (!system && programs.length === 0)
    gaps.push('the build system: list what to install in debian/install, or write debian/rules');
  const makefile = source.text('GNUmakefile', 'makefile', 'Makefile');
  if (system?.name === 'Makefile' && !/install|include/.test(makefile))
    gaps.push('what to install, as the Makefile has no such target: list it in debian/install');

  const wishes = system ? wishesOf(system, source) : [];
  const { packages, unmet } = await inferBuildDepends(
    task,
    workspace,
    wishes,
    system?.tools?.(source) ?? [],
    name,
  ).catch((error: unknown) => {
    task.signal.throwIfAborted();
    gaps.push(`BUILD_DEPENDS: ${errorMessage(error)}`);
    return { packages: [], unmet: [] };
  });
  for (const {
    options: [need],
  } of unmet)
    gaps.push(`a package with the ${need?.kind} ${need?.name}: add one to BUILD_DEPENDS if the build asks for it`);
  return {
    draft: { ...draft, buildDepends: packages },
    system: system?.name,
    install: programs.map((file) => `${file} usr/bin`),
    gaps,
  };
}
