import { existsSync } from 'node:fs';
import { basename, isAbsolute, join, normalize } from 'node:path';
import * as z from 'zod/mini';
import { isFileName } from '../../recipe/locations.js';
import { lenient, optionalText, readJson } from '../manifests.js';
import type { SourceFiles } from '../source-files.js';

const names = lenient(z.record(z.string(), z.string()));
const manifestSchema = z.object({
  name: optionalText,
  version: optionalText,
  description: optionalText,
  homepage: optionalText,
  repository: lenient(z.union([z.string(), z.object({ url: z.string() })])),
  bin: lenient(z.union([z.string(), z.record(z.string(), z.string())])),
  main: optionalText,
  files: lenient(z.array(z.string())),
  engines: names,
  scripts: names,
  dependencies: names,
  optionalDependencies: names,
  devDependencies: names,
});
type Manifest = z.output<typeof manifestSchema>;

export const manifestOf = (source: SourceFiles): Partial<Manifest> =>
  readJson(source, 'package.json', manifestSchema) ?? {};

/** Each program's name, and its file. */
export function programsOf({ name = '', bin = {} }: Partial<Manifest>): [string, string][] {
  return Object.entries(typeof bin === 'string' ? { [name]: bin } : bin)
    .map(([program, file]): [string, string] => [basename(program), normalize(file)])
    .filter(([program, file]) => isFileName(program) && !isAbsolute(file) && !file.startsWith('..'));
}

/** The script that makes what a published package has ready, if this source lacks that. */
export function buildScript(source: SourceFiles): string | undefined {
  const manifest = manifestOf(source);
  const products = [
    ...programsOf(manifest).map(([, file]) => file),
    ...(manifest.files ?? []).filter((path) => /^(\.?\/)?(dist|build|lib|out)\w*\/?$/.test(path)),
  ];
  const isWhole = products.every((path) => existsSync(join(source.directory, path)));
  return isWhole
    ? undefined
    : ['build', 'compile', 'prepack', 'prepare', 'prepublishOnly'].find((name) => manifest.scripts?.[name]);
}

export function dependencyNames(source: SourceFiles): string[] {
  const { dependencies, optionalDependencies, devDependencies } = manifestOf(source);
  return Object.keys({ ...dependencies, ...optionalDependencies, ...(buildScript(source) && devDependencies) });
}
