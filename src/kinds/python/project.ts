import * as z from 'zod/mini';
import { lines } from '../../text/text.js';
import type { Facts } from '../kind.js';
import { definedOnly, describingMembers, factsOf, lenient, optionalText, readToml } from '../manifests.js';
import { allCaptures, allMatches, firstCapture, withoutComments } from '../reading.js';
import { SourceFiles } from '../source-files.js';
import { fromPoetry, parseRequirement, type Requirement } from './requirement.js';

const texts = lenient(z.array(z.string()));
const poetryEntry = z.union([
  z.string(),
  z.looseObject({
    version: optionalText,
    optional: lenient(z.boolean()),
    markers: optionalText,
    python: optionalText,
    platform: optionalText,
    extras: texts,
    git: optionalText,
    url: optionalText,
  }),
]);
const pyprojectSchema = z.object({
  'build-system': lenient(z.object({ requires: z.array(z.string()) })),
  project: lenient(
    z.object({
      ...describingMembers,
      dependencies: texts,
      dynamic: texts,
      'requires-python': optionalText,
      license: optionalText,
      'license-files': texts,
    }),
  ),
  tool: lenient(
    z.object({
      poetry: lenient(
        z.object({
          ...describingMembers,
          dependencies: lenient(z.record(z.string(), z.union([poetryEntry, z.array(poetryEntry)]))),
        }),
      ),
      hatch: lenient(z.object({ build: z.object({ hooks: z.record(z.string(), z.object({ dependencies: texts })) }) })),
      setuptools: lenient(
        z.object({
          dynamic: z.object({ dependencies: z.object({ file: z.union([z.string(), z.array(z.string())]) }) }),
        }),
      ),
    }),
  ),
});
const lockSchema = z.object({ package: z.array(z.object({ name: z.string(), version: optionalText })) });
type Pyproject = z.output<typeof pyprojectSchema>;

/** What a Python project declares, in whichever of the many ways. */
export interface PythonProject {
  /** `undefined` when only running setup.py or the backend would tell. */
  dependencies: Requirement[] | undefined;
  /** `undefined` for a plain setup.py. */
  backend: Requirement[] | undefined;
  /** What a setup.py or a hook of the backend wants in order to run. */
  setupRequires: Requirement[];
  pythonBounds: string;
  /** It spells its licence as PEP 639 does, which older backends refuse. */
  hasLicenceExpression: boolean;
}

const parseAll = (items: readonly string[]): Requirement[] => items.flatMap((item) => parseRequirement(item) ?? []);

export function requirementsFile(text: string): Requirement[] {
  return parseAll(lines(withoutComments(text)).map((line) => line.replace(/\s+--\w.*/, '')));
}

function fromPoetryTable(
  table: NonNullable<NonNullable<NonNullable<Pyproject['tool']>['poetry']>['dependencies']>,
): Requirement[] {
  return Object.entries(table).flatMap(([name, entries]) =>
    [entries].flat().flatMap((given) => {
      const entry: Partial<Exclude<typeof given, string>> = typeof given === 'string' ? { version: given } : given;
      if (name === 'python' || entry.optional) return [];
      const pythons = fromPoetry(entry.python ?? '')
        .split(',')
        .filter(Boolean)
        .map((clause) => clause.replace(/^(\D+)(.*)/, 'python_version $1 "$2"'));
      const markers = [
        ...pythons,
        ...(entry.markers ? [`(${entry.markers})`] : []),
        ...(entry.platform ? [`sys_platform == "${entry.platform}"`] : []),
      ];
      const extras = entry.extras?.length ? `[${entry.extras.join(',')}]` : '';
      const address = entry.git ?? entry.url;
      return (
        parseRequirement(
          `${name}${extras}${address ? ` @ ${address} ` : fromPoetry(entry.version ?? '')}${markers.length > 0 ? `; ${markers.join(' and ')}` : ''}`,
        ) ?? []
      );
    }),
  );
}

/** A list that setup.cfg or setup.py spells out; `undefined` if it is computed. */
function setupList(source: SourceFiles, key: string): Requirement[] | undefined {
  const configured = new RegExp(String.raw`^${key}\s*=(.*(?:\n[ \t]+.*)*)`, 'm').exec(source.text('setup.cfg'))?.[1];
  const file = configured && firstCapture(/^\s*file:\s*(\S+)/, configured);
  if (configured !== undefined) return requirementsFile(file ? source.text(file) : configured);

  const script = withoutComments(source.text('setup.py'));
  if (!script.includes(key)) return script.includes('**') ? undefined : [];
  // install_requires=['a>=1', "b; os_name == 'nt'"], and then no + that adds more
  const literal = new RegExp(
    String.raw`[(,]\s*${key}\s*=\s*[[(]((?:\s*(?:"[^"]*"|'[^']*')\s*,?)*)\s*[\])]\s*[,)]`,
  ).exec(script)?.[1];
  return literal === undefined
    ? undefined
    : parseAll(allMatches(/"([^"]*)"|'([^']*)'/g, literal).map((groups) => groups.join('')));
}

function dependenciesOf(source: SourceFiles, { project, tool }: Partial<Pyproject>): Requirement[] | undefined {
  if (project?.dependencies) return parseAll(project.dependencies);
  if (tool?.poetry?.dependencies) return fromPoetryTable(tool.poetry.dependencies);
  if (tool?.setuptools)
    return [tool.setuptools.dynamic.dependencies.file].flat().flatMap((file) => requirementsFile(source.text(file)));
  if (project && !project.dynamic?.includes('dependencies')) return [];
  const listed = source.has('setup.py', 'setup.cfg') ? setupList(source, 'install_requires') : project ? undefined : [];
  // A release's PKG-INFO has what its setup.py computed.
  const published = allCaptures(/^Requires-Dist: (.+)/gm, source.text('PKG-INFO'));
  return listed ?? (published.length > 0 ? parseAll(published) : undefined);
}

export function readPythonProject(source: SourceFiles): PythonProject {
  const pyproject = readToml(source, 'pyproject.toml', pyprojectSchema);
  const { project, tool } = pyproject ?? {};
  const requires = pyproject?.['build-system']?.requires;
  const poetryPython = tool?.poetry?.dependencies?.python;
  const inSetup = firstCapture(
    /python_requires\s*=\s*['"]?([<>=!~][^'"\n]*)/,
    source.text('setup.cfg') + source.text('setup.py'),
  );
  return {
    dependencies: dependenciesOf(source, pyproject ?? {}),
    backend: requires && parseAll(requires),
    setupRequires: [
      ...(setupList(source, 'setup_requires') ?? []),
      ...parseAll(Object.values(tool?.hatch?.build.hooks ?? {}).flatMap((hook) => hook.dependencies ?? [])),
    ],
    pythonBounds: (
      project?.['requires-python'] ?? (typeof poetryPython === 'string' ? fromPoetry(poetryPython) : (inSetup ?? ''))
    ).replace(/\s/g, ''),
    hasLicenceExpression: Boolean(project?.license ?? project?.['license-files']),
  };
}

/** What upstream's own lock file chose, as `name==version`. A name that has several versions there is left open. */
export function upstreamPins(source: SourceFiles): string[] {
  const locked =
    ['uv.lock', 'poetry.lock', 'pdm.lock'].flatMap((name) => readToml(source, name, lockSchema) ?? [])[0]?.package ??
    [];
  const isAlone = (name: string): boolean => locked.filter((other) => other.name === name).length === 1;
  return locked.flatMap(({ name, version }) => (version && isAlone(name) ? `${name}==${version}` : []));
}

export function pythonFacts(source: SourceFiles): Facts {
  const pyproject = readToml(source, 'pyproject.toml', pyprojectSchema);
  const value = (key: string): string | undefined =>
    firstCapture(new RegExp(String.raw`^${key}\s*=\s*(.+)`, 'm'), source.text('setup.cfg')) ??
    new RegExp(String.raw`\b${key}\s*=\s*\(?\s*(['"])(.+?)\1`).exec(source.text('setup.py'))?.[2];
  const published = (key: string): string | undefined =>
    firstCapture(new RegExp(`^${key}: (?!UNKNOWN)(.+)`, 'm'), source.text('PKG-INFO'));
  return {
    name: published('Name') ?? value('name'),
    version: published('Version') ?? value('version'),
    description: published('Summary') ?? value('description'),
    homepage: published('Home-page') ?? value('url'),
    ...definedOnly(factsOf(pyproject?.project ?? pyproject?.tool?.poetry)),
  };
}
