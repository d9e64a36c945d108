import type { Need } from '../../apt/contents.js';
import type { Wish } from '../kind.js';
import { requirementsFile } from '../python/project.js';
import { allCaptures, builtFiles, wish } from '../reading.js';
import { SourceFiles } from '../source-files.js';
import { interpreterOf } from './interpreters.js';

interface Language {
  /** The suffix of its library files. */
  suffix: string;
  need: Need['kind'];
  /** Imports that are always carried out, which start at the margin. */
  imports: RegExp;
  /** The file that a module is in, less the suffix. */
  pathOf(module: string): string;
  /** Lets a program in `place` find its own modules. */
  searchPath(place: string): string;
}

const prepend = (variable: string, directories: string[]): string =>
  `export ${variable}="${directories.join(':')}\${${variable}:+:$${variable}}"`;

const LANGUAGES: Record<string, Language> = {
  perl: {
    suffix: '.pm',
    need: 'Perl module',
    imports: /^(?:use|require)\s+([A-Z][\w:]*)/gm,
    pathOf: (module) => module.replaceAll('::', '/'),
    searchPath: (place) => prepend('PERL5LIB', [`${place}/lib`]),
  },
  python3: {
    suffix: '.py',
    need: 'Python module',
    imports: /^(?:from (?=\S+ import )|import )([A-Za-z]\w*)/gm,
    pathOf: (module) => module,
    // Byte code that root's runs left there would outlive the package.
    searchPath: (place) =>
      `${prepend('PYTHONPATH', [place, `${place}/src`, `${place}/lib`])} PYTHONDONTWRITEBYTECODE=1`,
  },
  ruby: {
    suffix: '.rb',
    need: 'Ruby library',
    imports: /^require\s*\(?['"]([\w/-]+)['"]/gm,
    pathOf: (module) => module,
    searchPath: (place) => prepend('RUBYLIB', [`${place}/lib`]),
  },
  lua: {
    suffix: '.lua',
    need: 'Lua module',
    imports: /^(?:local\s+\w+\s*=\s*)?require\s*\(?\s*['"]([\w.-]+)['"]/gm,
    pathOf: (module) => module.replaceAll('.', '/'),
    searchPath: (place) =>
      `export LUA_PATH="${['', '/lib', '/src', '/lua'].map((part) => `${place}${part}/?.lua;${place}${part}/?/init.lua;`).join('')}\${LUA_PATH-;}"`,
  },
};

function languageOf(source: SourceFiles, program: string): Language | undefined {
  const name = interpreterOf(source, program)?.replace(/^lua.*/, 'lua') ?? '';
  return Object.hasOwn(LANGUAGES, name) ? LANGUAGES[name] : undefined;
}

export function searchPathOf(source: SourceFiles, program: string, place: string): string[] {
  return [languageOf(source, program)?.searchPath(place) ?? []].flat();
}

/** The modules that programs and their libraries import, and do not bring themselves. */
export function moduleWishes(source: SourceFiles, programs: readonly string[]): Wish[] {
  return programs.flatMap((program) => {
    const language = languageOf(source, program);
    if (!language) return [];
    const { suffix, need, imports, pathOf } = language;
    const own = source.files.filter((file) => file.endsWith(suffix)).map((file) => `/${file}`);
    const isOwn = (module: string): boolean =>
      own.some(
        (file) =>
          file.endsWith(`/${pathOf(module)}${suffix}`) ||
          (need !== 'Perl module' && file.includes(`/${pathOf(module)}/`)),
      );
    const libraries = builtFiles(source, new RegExp(`^(?!setup\\.py$).*\\${suffix}$`)).filter(
      (file) => !/^(docs?|t|spec|scripts|tools)\//.test(file),
    );
    const texts = [program, ...libraries].map((file) =>
      source.text(file).replace(/^=\w[^]*?(^=cut|(?![^]))|^__END__[^]*|"""[^]*?"""/gm, ''),
    );
    const modules = [...new Set(texts.flatMap((text) => allCaptures(imports, text)))].filter(
      (module) => !isOwn(module),
    );
    // Of the others, what Debian has no package for is in the interpreter's own library.
    const declared =
      need === 'Python module' ? requirementsFile(source.text('requirements.txt')).filter(({ marker }) => !marker) : [];
    return [
      ...declared.map(({ name }) => wish('Python distribution', name, true)),
      ...modules.map((name) => wish(need, name, need === 'Perl module' || need === 'Lua module')),
    ];
  });
}
