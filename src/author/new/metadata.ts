import * as z from 'zod/mini';
import { readToml } from '../../packaging/python-project.js';
import type { SourceFiles } from '../../packaging/source-files.js';
import { escapeRegExp } from '../../text/text.js';
import type { Facts } from './from-url.js';

const text = z.catch(z.optional(z.string()), undefined);
const table = z.catch(
  z.optional(
    z.object({
      name: text,
      version: text,
      description: text,
      homepage: text,
      repository: text,
      urls: z.catch(z.record(z.string(), z.string()), {}),
    }),
  ),
  undefined,
);
const manifestSchema = z.object({
  package: table,
  project: table,
  tool: z.catch(z.optional(z.object({ poetry: table })), undefined),
});

function fromManifest(source: SourceFiles, file: string): Facts {
  const manifest = manifestSchema.safeParse(readToml(source, file)).data;
  const project = manifest?.package ?? manifest?.project ?? manifest?.tool?.poetry;
  const link = Object.entries(project?.urls ?? {}).find(([label]) => /home|source|repo/i.test(label))?.[1];
  return { ...project, homepage: project?.homepage ?? link ?? project?.repository };
}

const first = (pattern: RegExp, content: string): string | undefined => pattern.exec(content)?.[1]?.trim() || undefined;

function fromSetup(source: SourceFiles): Facts {
  const value = (key: string): string | undefined =>
    first(new RegExp(String.raw`^${key}\s*=\s*(.+)`, 'm'), source.text('setup.cfg')) ??
    new RegExp(String.raw`\b${key}\s*=\s*\(?\s*(['"])(.+?)\1`).exec(source.text('setup.py'))?.[2];
  const published = (key: string): string | undefined =>
    first(new RegExp(`^${key}: (?!UNKNOWN)(.+)`, 'm'), source.text('PKG-INFO'));
  return {
    name: published('Name') ?? value('name'),
    version: published('Version') ?? value('version'),
    description: published('Summary') ?? value('description'),
    homepage: published('Home-page') ?? value('url'),
  };
}

function fromAutoconf(source: SourceFiles): Facts {
  const value = (key: string): string | undefined =>
    first(new RegExp(`^PACKAGE_${key}='(.+)'`, 'm'), source.text('configure'));
  const init = first(/^AC_INIT\(([^()]*)\)/m, source.text('configure.ac', 'configure.in'))
    ?.split(',')
    .map((part) => part.replace(/[[\]]/g, '').trim());
  const [name, version, , , homepage] = init && init.length > 1 ? init : [];
  return { name: value('TARNAME') ?? name, version: value('VERSION') ?? version, homepage: value('URL') ?? homepage };
}

function fromProjectCall(source: SourceFiles): Facts {
  const cmake = first(/^\s*project\s*\(((?:"[^"]*"|[^)"])*)\)/im, source.text('CMakeLists.txt')) ?? '';
  const meson = first(/^project\s*\(([^]*?)\)/m, source.text('meson.build')) ?? '';
  return {
    name:
      first(/^"?([\w+.-]+)/, cmake) ??
      first(/^'([^']+)'/, meson) ??
      first(/^module .*?([\w.-]+)(?:\/v\d+)?$/m, source.text('go.mod')),
    version:
      first(/\bVERSION\s+"?(\d[\w.]*)/, cmake) ??
      first(/\bversion\s*:\s*'([^']+)'/, meson) ??
      first(/^(\d\S*)\s*$/, source.text('VERSION')),
    description: first(/\bDESCRIPTION\s+"([^"]+)"/, cmake),
    homepage: first(/\bHOMEPAGE_URL\s+"?([^"\s]+)/, cmake),
  };
}

function fromManualPage(source: SourceFiles, files: readonly string[], name: string): Facts {
  const page = source.text(
    ...files.filter((file) =>
      new RegExp(String.raw`(^|/)${escapeRegExp(name)}\.([168](\.in|\.scd)?|man)$`, 'i').test(file),
    ),
  );
  const line = first(/^\.Nd (.+)/m, page) ?? first(/^(?:\.SH|#) "?NAME"?\n[^]*?\s\\?-+\s+(.+)/im, page);
  return { description: line?.replace(/\\f[A-Z]|\\&|"/g, '').replaceAll('\\-', '-') };
}

function fromReadme(source: SourceFiles, name: string): Facts {
  const readme = source.text(...source.list().filter((file) => /^readme(\.(md|rst|txt|markdown))?$/i.test(file)));
  const paragraphs = readme
    .replace(/^.*\n[=~-]{3,}$|^#.*|<[^>]*>|!\[[^\]]*\]\([^)]*\)/gm, '')
    .replace(/\[([^\]]*)\](\([^)]*\)|\[[^\]]*\])/g, '$1')
    .split(/\n\s*\n/)
    .map((paragraph) =>
      paragraph
        .replace(/\*\*|`/g, '')
        .replace(/\s+/g, ' ')
        .trim(),
    );
  const sentence = paragraphs
    .find((paragraph) => /^\p{L}\S* \S+ \S/u.test(paragraph) && !/^copyright/i.test(paragraph))
    ?.split(/(?<=[.!])\s/)[0];
  const links = readme.match(/https?:\/\/[^\s<>()[\]"'`]*[\w/]/g) ?? [];
  return {
    description: sentence?.replace(new RegExp(String.raw`^(this|${escapeRegExp(name)}) (is|-|:) `, 'i'), ''),
    homepage: links.find(
      (link) =>
        new RegExp(String.raw`[/.]${escapeRegExp(name)}(\.\w+)?/?$`, 'i').test(link) &&
        !/badge|shields|travis|repology/.test(link),
    ),
  };
}

/** What the project's files declare, the most reliable first. They are only read, never run. */
export function declaredFacts(source: SourceFiles): Facts[] {
  return [
    fromManifest(source, 'Cargo.toml'),
    fromManifest(source, 'pyproject.toml'),
    fromSetup(source),
    fromAutoconf(source),
    fromProjectCall(source),
  ];
}

/** What its documentation says, once its name is known. */
export function documentedFacts(source: SourceFiles, files: readonly string[], name: string): Facts[] {
  return [fromManualPage(source, files, name), fromReadme(source, name)];
}
