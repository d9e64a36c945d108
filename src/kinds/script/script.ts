import { realpathSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { findExtras } from '../extras.js';
import type { Kind } from '../kind.js';
import { launcher, nothingToInstall, placementFiles, wholeSource, type Placement } from '../placement.js';
import { elfFiles } from '../prebuilt/libraries.js';
import { choosePrograms, isInProgramPlace, isNamedFor, programName } from '../programs.js';
import { builtFiles, NOT_BUILT } from '../reading.js';
import { SourceFiles } from '../source-files.js';
import { interpreterOf, interpreterPackages, withDebianShebang } from './interpreters.js';
import { moduleWishes, searchPathOf } from './modules.js';

// For working on the project, not for using it.
const DEVELOPMENT_SCRIPT =
  /^((un)?install|setup|build|make|release|publish|deploy|bootstrap|autogen|configure|update|bump|lint|format|bench|console|(run[-_]?)?tests?|gradlew|mvnw|docker|entrypoint)\b/i;
const CLUTTER =
  /^(\.|(tests?|t|xt|spec|examples?|docs?|man|img|images|screenshots?|ci|debian|packaging|snap|bench\w*)$|(GNU)?[Mm]akefile|Dockerfile|Gemfile|Rakefile|.*\.(gemspec|rockspec|nix|spec|gif)$|requirements.*\.txt$|((un)?install|setup)\.\w+$)/;

function candidatesIn(source: SourceFiles, name: string): string[] {
  return source.files.filter((file) => {
    const isNamed = isNamedFor(name, file) && /^((src|scripts?|s?bin|exe)\/)?[^/]+$/.test(file);
    // A library may start with #! too, but is not executable.
    const isOffered =
      isInProgramPlace(file) &&
      source.isExecutable(file) &&
      !DEVELOPMENT_SCRIPT.test(basename(file)) &&
      !/\.(bash|zsh|fish|in)$/.test(file);
    return (isNamed || isOffered) && interpreterOf(source, file);
  });
}

const programsOf = (source: SourceFiles, name: string): string[] =>
  choosePrograms(candidatesIn(source, name), name, true);

/** A script that is a link looks for its library where that leads. */
function behindLink({ directory }: SourceFiles, file: string): string {
  return relative(realpathSync(directory), realpathSync(join(directory, file)));
}

/** A single Java archive is started as a script would be. */
function jarIn(source: SourceFiles): string | undefined {
  const [only, another] = source.list().filter((name) => name !== 'debian');
  return only?.endsWith('.jar') && !another ? only : undefined;
}

export const script: Kind = {
  id: 'script',
  name: 'script',
  isReadyMade: true,
  fits({ source, name, isBare }) {
    const programs = isBare ? programsOf(source, name) : [];
    // Beside code to compile, a script is more likely the developer's.
    const isCompiled = builtFiles(source, /\.(c|cc|cpp|go|rs|zig|hs|java)$/).length > 0;
    return (isBare && jarIn(source) !== undefined) || programs.some((file) => !isCompiled || isNamedFor(name, file));
  },
  isCalledBy: (makefile) =>
    /^\t.*\b(cp|install|ln)\s.*(~|\$[({]HOME[)}]|\$\$HOME)\//m.test(makefile) && !/\bCC\b|\.o\b/.test(makefile),
  advise({ source, name, packageName }) {
    const programs = programsOf(source, name);
    const others = candidatesIn(source, name).filter((file) => !programs.includes(file));
    const note = `other scripts, such as ${others.slice(0, 3).join(', ')}, stay in /usr/share/${packageName}; debian/links can put them in /usr/bin`;
    return { runWishes: moduleWishes(source, programs), notes: others.length > 0 ? [note] : [] };
  },
  async plan(occasion) {
    const { source, name, packageName } = occasion;
    const place = `usr/share/${packageName}`;
    const defaults = { Architecture: elfFiles(source).size > 0 ? 'any' : 'all' };
    const java = source.files.some((file) => file.endsWith('.jar') && !NOT_BUILT.test(file))
      ? ['default-jre-headless']
      : [];
    const jar = jarIn(source);
    if (jar) {
      const start = {
        verb: 'script',
        content: `#!/bin/sh\nexec java -jar /${place}/${name}.jar "$@"\n`,
        to: `usr/bin/${name}`,
      } as const;
      const files = placementFiles([{ verb: 'data', from: jar, to: `${place}/${name}.jar` }, start]);
      return { defaults, relations: { Depends: java }, variables: { SWIRL_AS_PUBLISHED: [place] }, files };
    }

    const programs = programsOf(source, name);
    if (programs.length === 0) throw nothingToInstall('script');
    const extras = findExtras(source, programs.map(programName), packageName);
    const hasLibrary = source.files.some(
      (file) => !extras.settled.has(file) && !programs.includes(file) && !CLUTTER.test(file.replace(/\/.*/, '')),
    );
    const install = (file: string, to: string): Placement => {
      const content = withDebianShebang(source, file);
      return content ? { verb: 'script', content, to } : { verb: 'program', from: file, to };
    };
    const body = hasLibrary
      ? [
          ...wholeSource(source, place, CLUTTER),
          ...programs.flatMap((file) => [
            install(behindLink(source, file), `${place}/${behindLink(source, file)}`),
            launcher(programName(file), `/${place}/${file}`, searchPathOf(source, file, `/${place}`)),
          ]),
        ]
      : programs.map((file) => install(file, `usr/bin/${programName(file)}`));
    return {
      defaults,
      relations: { Depends: [...(await interpreterPackages(occasion, programs)), ...java] },
      variables: { SWIRL_AS_PUBLISHED: [place] },
      files: placementFiles([...body, ...extras.placements]),
    };
  },
  rules: ['place.mk'],
};
