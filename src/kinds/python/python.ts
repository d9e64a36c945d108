import * as z from 'zod/mini';
import { headerWishes } from '../c-sources.js';
import type { Facts, Kind } from '../kind.js';
import { describingMembers, factsOf, lenient, readToml } from '../manifests.js';
import { allCaptures, complaint, firstCapture, toolsIf, wish } from '../reading.js';
import { SourceFiles } from '../source-files.js';

const pyprojectSchema = z.object({
  'build-system': lenient(z.object({ requires: z.array(z.string()) })),
  project: lenient(z.object({ ...describingMembers, dependencies: lenient(z.array(z.string())) })),
  tool: lenient(z.object({ poetry: lenient(z.object(describingMembers)) })),
});

// Debian calls nearly every distribution python3-<name>.
const irregularNames: Record<string, string> = {
  'flit-core': 'flit',
  cython: 'cython3',
  'meson-python': 'python3-mesonpy',
};

/** The distribution that a requirement such as `Foo_bar[extra]>=1` names, unless a marker makes it conditional. */
function distributionName(requirement: string): string | undefined {
  return requirement.includes(';')
    ? undefined
    : /^\s*([\w.-]+)/.exec(requirement)?.[1]?.toLowerCase().replace(/[_.]/g, '-');
}

function setupFacts(source: SourceFiles): Facts {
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
  };
}

export const python: Kind = {
  id: 'python',
  name: 'Python',
  // Many projects keep a pyproject.toml only for their linter's settings.
  fits: ({ source, installsReadyMade }) =>
    !installsReadyMade &&
    (source.has('setup.py') || /^\[(build-system|project|tool\.poetry)\]/m.test(source.text('pyproject.toml'))),
  facts(source) {
    const pyproject = readToml(source, 'pyproject.toml', pyprojectSchema);
    const declared = Object.entries(factsOf(pyproject?.project ?? pyproject?.tool?.poetry)).filter(
      ([, value]) => value,
    );
    return { ...setupFacts(source), ...Object.fromEntries(declared) };
  },
  wishes(source) {
    const declared = readToml(source, 'pyproject.toml', pyprojectSchema)?.project?.dependencies ?? [];
    const inSetup = allCaptures(
      /['"]([^'"]+)['"]/g,
      /(?:install|setup)_requires\s*=\s*\[([^\]]*)\]/.exec(source.text('setup.py'))?.[1] ?? '',
    );
    const inConfig = /^install_requires\s*=(.*(?:\n[ \t]+.*)*)/m.exec(source.text('setup.cfg'))?.[1]?.split('\n') ?? [];
    const names = [...declared, ...inSetup, ...inConfig].flatMap((requirement) => distributionName(requirement) ?? []);
    return [...headerWishes(source), ...names.map((name) => wish('Python distribution', name, true))];
  },
  tools(source) {
    const settings = ['setup.py', 'setup.cfg', 'pyproject.toml'].map((name) => source.text(name)).join('\n');
    const common = [
      'dh-sequence-python3',
      'python3',
      ...toolsIf(/\bExtension\(|ext[-_]modules/, settings, 'python3-dev'),
      ...toolsIf(/\bpytest\b/, settings, 'python3-pytest'),
    ];
    const declared = readToml(source, 'pyproject.toml', pyprojectSchema)?.['build-system']?.requires;
    if (!declared && source.has('setup.py')) return [...common, 'python3-setuptools'];
    const names = (declared ?? ['setuptools']).flatMap((requirement) => distributionName(requirement) ?? []);
    if (names.includes('setuptools')) names.push('wheel');
    return [...common, 'pybuild-plugin-pyproject', ...names.map((name) => irregularNames[name] ?? `python3-${name}`)];
  },
  runDepends: ['${python3:Depends}'],
  rules: ['debhelper.mk', 'python/rules.mk'],
  debhelper: 'pybuild',
  complaints: [complaint('Python module', /ModuleNotFoundError: No module named '(\w+)/)],
};
