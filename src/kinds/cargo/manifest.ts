import * as z from 'zod/mini';
import { describingMembers, lenient, optionalText, readToml } from '../manifests.js';
import { builtFiles } from '../reading.js';
import { SourceFiles } from '../source-files.js';
import { highest } from '../toolchains.js';

const table = lenient(z.record(z.string(), z.unknown()));
const packageSchema = lenient(z.object({ ...describingMembers, 'rust-version': optionalText, edition: optionalText }));
const manifestSchema = z.object({
  package: packageSchema,
  workspace: lenient(z.object({ package: packageSchema, dependencies: table, resolver: optionalText })),
  dependencies: table,
  'build-dependencies': table,
  'dev-dependencies': table,
  target: table,
});
const lockSchema = z.object({
  version: lenient(z.number()),
  package: lenient(z.array(z.object({ name: z.string(), source: optionalText }))),
});

export type Manifest = z.output<typeof manifestSchema>;

export function topManifest(source: SourceFiles): Manifest | undefined {
  return readToml(source, 'Cargo.toml', manifestSchema);
}

/** With those of a workspace's members. */
function manifests(source: SourceFiles): Manifest[] {
  const paths = topManifest(source)?.workspace ? builtFiles(source, /^Cargo\.toml$/) : ['Cargo.toml'];
  return paths.flatMap((path) => readToml(source, path, manifestSchema) ?? []);
}

/** The crates that come from a registry or from git. */
export function foreignCrates(source: SourceFiles): string[] {
  const locked = readToml(source, 'Cargo.lock', lockSchema)?.package;
  if (locked) return locked.filter((crate) => crate.source).map(({ name }) => name);
  const isForeign = (entry: unknown): boolean =>
    typeof entry === 'string' || !(entry && typeof entry === 'object' && ('path' in entry || 'workspace' in entry));
  return manifests(source)
    .flatMap(
      (manifest) =>
        [manifest, manifest.workspace ?? {}, ...Object.values(manifest.target ?? {})] as Record<string, unknown>[],
    )
    .flatMap((holder) =>
      Object.entries(holder).flatMap(([key, entries]) =>
        key.endsWith('dependencies') && entries ? Object.entries(entries) : [],
      ),
    )
    .flatMap(([name, entry]) => (isForeign(entry) ? name : []));
}

// The first release of Rust that knows each.
const EDITIONS: Record<string, string> = { 2018: '1.31', 2021: '1.56', 2024: '1.85' };
const LOCK_FORMATS: Record<number, string> = { 3: '1.53', 4: '1.78' };
const RESOLVERS: Record<string, string> = { 3: '1.84' };

export function neededRust(source: SourceFiles): string | undefined {
  const packages = manifests(source).flatMap((manifest) => [manifest.package, manifest.workspace?.package]);
  return highest([
    ...packages.flatMap((item) => [/^[\d.]+/.exec(item?.['rust-version'] ?? '')?.[0], EDITIONS[item?.edition ?? '']]),
    LOCK_FORMATS[readToml(source, 'Cargo.lock', lockSchema)?.version ?? 0],
    RESOLVERS[topManifest(source)?.workspace?.resolver ?? ''],
    // version.workspace = true
    /^[\w-]+(\.workspace\s*=|\s*=\s*\{[^}\n]*\bworkspace\s*=)/m.test(source.text('Cargo.toml')) ? '1.64' : undefined,
  ]);
}
