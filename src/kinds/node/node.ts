import { existsSync } from 'node:fs';
import { basename, isAbsolute, join, normalize } from 'node:path';
import minVersion from 'semver/ranges/min-version.js';
import * as z from 'zod/mini';
import { releaseName } from '../../host/distribution.js';
import { isFileName } from '../../recipe/locations.js';
import { lines } from '../../text/text.js';
import { findExtras } from '../extras.js';
import type { Kind, MirrorSettings } from '../kind.js';
import { lenient, optionalText, readJson } from '../manifests.js';
import { placementFiles, type Placement } from '../placement.js';
import { interpreterOf } from '../script/interpreters.js';
import { SourceFiles } from '../source-files.js';
import { isAtLeast, searchTool } from '../toolchains.js';
import { userFile, variablesLike } from '../user-settings.js';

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

const manifestOf = (source: SourceFiles): Partial<Manifest> => readJson(source, 'package.json', manifestSchema) ?? {};

/** Each program's name, and its file. */
function programsOf({ name = '', bin = {} }: Partial<Manifest>): [string, string][] {
  return Object.entries(typeof bin === 'string' ? { [name]: bin } : bin)
    .map(([program, file]): [string, string] => [basename(program), normalize(file)])
    .filter(([program, file]) => isFileName(program) && !isAbsolute(file) && !file.startsWith('..'));
}

/** The script that makes what a published package has ready, if this source lacks that. */
function buildScript(source: SourceFiles): string | undefined {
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

function dependencyNames(source: SourceFiles): string[] {
  const { dependencies, optionalDependencies, devDependencies } = manifestOf(source);
  return Object.keys({ ...dependencies, ...optionalDependencies, ...(buildScript(source) && devDependencies) });
}

function neededNode({ engines }: Partial<Manifest>): string | undefined {
  try {
    const least = minVersion(engines?.node ?? '*');
    return least && least.major > 0 ? least.version : undefined;
  } catch {
    return undefined;
  }
}

function mirrorSettings(): MirrorSettings {
  const variables = Object.entries(variablesLike(/^npm_config_registry$/i)).map(([, value]) => [
    'npm_config_registry',
    value,
  ]);
  const own = userFile(process.env.NPM_CONFIG_USERCONFIG ?? process.env.npm_config_userconfig ?? '.npmrc');
  // registry=URL, @scope:registry=URL, //host/:_authToken=${TOKEN}
  const kept = lines(own)
    .filter((line) => /^\s*((@\S+:)?registry|\/\/\S+:(_authToken|_auth|username|_password))\s*=/.test(line))
    .map((line) => line.replace(/\$\{(\w+)\}/g, (_, name: string) => process.env[name] ?? ''));
  return {
    variables: Object.fromEntries(variables),
    files: kept.length > 0 ? { '.npmrc': `${kept.join('\n')}\n` } : {},
  };
}

export const node: Kind = {
  id: 'node',
  name: 'Node.js',
  isReadyMade: true,
  mayCompile: true,
  // A script in another language may be published through npm too.
  fits: ({ source, name, isBare }) =>
    isBare &&
    programsOf(manifestOf(source)).length > 0 &&
    !/^(perl|ruby|lua|python3)$/.test(interpreterOf(source, name) ?? ''),
  isCalledBy: (makefile, source) => programsOf(manifestOf(source)).length > 0 && /\b(npm|yarn|pnpm)\s/.test(makefile),
  facts(source) {
    const { name, version, description, homepage, repository } = manifestOf(source);
    const link = (typeof repository === 'string' ? repository : repository?.url)?.replace(/^git\+|\.git$/g, '');
    return { name: name && basename(name), version, description, homepage: homepage?.replace(/#readme$/, '') ?? link };
  },
  async plan(occasion) {
    const { task, workspace, source, packageName } = occasion;
    const manifest = manifestOf(source);
    const needed = neededNode(manifest);
    const offer = needed && (await searchTool(occasion, { packages: 'nodejs', usual: 'nodejs', needed }))?.usual;
    if (offer && !isAtLeast(offer.upstream, needed)) {
      const text = `the program needs Node.js ${needed}, and ${releaseName(workspace.target.suite)} has ${offer.upstream}. The package installs only where a newer nodejs package does.`;
      task.emit({ type: 'warning', text });
    }
    const script = buildScript(source);
    const usesNpm = script !== undefined || dependencyNames(source).length > 0;
    const mayCompile = source.has('binding.gyp') || source.whole('package-lock.json').includes('"hasInstallScript"');
    const place = `usr/lib/${packageName}`;
    const launchers = programsOf(manifest).flatMap(([name, file]): Placement[] => [
      { verb: 'executable', to: `${place}/${file}` },
      { verb: 'link', from: `/${place}/${file}`, to: `usr/bin/${name}` },
    ]);
    const manuals = findExtras(
      source,
      programsOf(manifest).map(([name]) => name),
      packageName,
    ).placements.filter(({ to }) => !to.startsWith('usr/share/doc'));
    return {
      tools: [
        ...(usesNpm || mayCompile ? ['npm', 'ca-certificates'] : []),
        ...(mayCompile ? ['libnode-dev', 'python3'] : []),
      ],
      relations: { Depends: [needed ? `nodejs (>= ${needed})` : 'nodejs'] },
      variables: { SWIRL_AS_PUBLISHED: [place], SWIRL_NODE_SCRIPT: script ? [script] : [] },
      files: { ...placementFiles([...launchers, ...manuals]), ...(script && { 'swirlbuild-development': '' }) },
    };
  },
  registry: {
    items: 'npm packages',
    lockFiles: () => ['package-lock.json'],
    hasDependencies: (source) => dependencyNames(source).length > 0,
    examples: dependencyNames,
    mirrorSettings,
  },
  rules: ['node/rules.mk', 'place.mk'],
};
