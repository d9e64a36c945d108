import { parse } from 'smol-toml';
import * as z from 'zod/mini';
import { errorMessage } from '../text/errors.js';
import type { Facts } from './kind.js';
import { SourceFiles } from './source-files.js';

/** A member that is left out when it is missing or of another type: a faulty manifest is for the build to report. */
export function lenient<T>(schema: z.ZodMiniType<T>): z.ZodMiniType<T | undefined> {
  return z.catch(z.optional(schema), undefined);
}

export const optionalText = lenient(z.string());

function read<T>(text: string, parser: (text: string) => unknown, schema: z.ZodMiniType<T>): T | undefined {
  try {
    return schema.safeParse(parser(text)).data;
  } catch {
    return undefined;
  }
}

export function readToml<T>(source: SourceFiles, name: string, schema: z.ZodMiniType<T>): T | undefined {
  return read(source.whole(name), parse, schema);
}

export function readJson<T>(source: SourceFiles, name: string, schema: z.ZodMiniType<T>): T | undefined {
  return parseJson(source.whole(name), schema);
}

export function parseJson<T>(text: string, schema: z.ZodMiniType<T>): T | undefined {
  return read(text, JSON.parse, schema);
}

/** The members by which TOML manifests describe a project. */
export const describingMembers = {
  name: optionalText,
  version: optionalText,
  description: optionalText,
  homepage: optionalText,
  repository: optionalText,
  urls: lenient(z.record(z.string(), z.string())),
};

export function factsOf(
  table: (Facts & { repository?: string | undefined; urls?: Record<string, string> | undefined }) | undefined,
): Facts {
  const link = Object.entries(table?.urls ?? {}).find(([label]) => /home|source|repo/i.test(label))?.[1];
  const { name, version, description } = table ?? {};
  return { name, version, description, homepage: table?.homepage ?? link ?? table?.repository };
}

export function definedOnly(facts: Facts): Facts {
  return Object.fromEntries(Object.entries(facts).filter(([, value]) => value));
}

/** For each manifest at the top that cannot be parsed, a warning: the readers above pass over it in silence. */
export function manifestFaults(source: SourceFiles): string[] {
  return ['package.json', 'Cargo.toml', 'pyproject.toml'].flatMap((name) => {
    try {
      if (source.has(name)) (name.endsWith('.json') ? JSON.parse : parse)(source.whole(name));
      return [];
    } catch (cause) {
      return `upstream's ${name} cannot be read (${errorMessage(cause).split('\n')[0]}), so nothing was taken from it. Mend it with a patch.`;
    }
  });
}
