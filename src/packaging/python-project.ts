import { parse } from 'smol-toml';
import * as z from 'zod/mini';
import type { SourceFiles } from './source-files.js';

const buildSystemSchema = z.object({ 'build-system': z.object({ requires: z.array(z.string()) }) });

// Debian calls nearly every distribution python3-<name>.
const irregularNames: Record<string, string> = {
  'flit-core': 'flit',
  cython: 'cython3',
  'meson-python': 'python3-mesonpy',
};

/** A TOML file's content; one that cannot be parsed is left for the build to complain about. */
export function readToml(source: SourceFiles, name: string): unknown {
  try {
    return parse(source.text(name));
  } catch {
    return {};
  }
}

/** The distribution that a requirement such as `Foo_bar[extra]>=1` names, unless a marker makes it conditional. */
export function distributionName(requirement: string): string | undefined {
  return requirement.includes(';')
    ? undefined
    : /^\s*([\w.-]+)/.exec(requirement)?.[1]?.toLowerCase().replace(/[_.]/g, '-');
}

export function pythonTools(source: SourceFiles): string[] {
  const settings = ['setup.py', 'setup.cfg', 'pyproject.toml'].map((name) => source.text(name)).join('\n');
  const common = [
    'dh-sequence-python3',
    'python3',
    ...(/\bExtension\(|ext[-_]modules/.test(settings) ? ['python3-dev'] : []),
    ...(/\bpytest\b/.test(settings) ? ['python3-pytest'] : []),
  ];
  const declared = buildSystemSchema.safeParse(readToml(source, 'pyproject.toml')).data?.['build-system'].requires;
  if (!declared && source.has('setup.py')) return [...common, 'python3-setuptools'];
  const names = (declared ?? ['setuptools']).flatMap((requirement) => distributionName(requirement) ?? []);
  if (names.includes('setuptools')) names.push('wheel');
  return [...common, 'pybuild-plugin-pyproject', ...names.map((name) => irregularNames[name] ?? `python3-${name}`)];
}
