import { basename } from 'node:path';
import { releaseName } from '../../host/distribution.js';
import { quoteWord } from '../../text/shell-words.js';
import { lines } from '../../text/text.js';
import { findExtras } from '../extras.js';
import type { Kind, MirrorSettings, Occasion } from '../kind.js';
import { placementFiles, type Placement } from '../placement.js';
import { interpreterOf } from '../script/interpreters.js';
import { userFile, variablesLike } from '../user-settings.js';
import { buildScript, dependencyNames, manifestOf, programsOf } from './manifest.js';
import { declaredNode, hasRuntime, neededNode, olderNode, runtimeOrder } from './runtime.js';

// Node.js signs its last words with its version. Before them stands what an older one says of newer code.
const NEWER_CODE =
  /(SyntaxError|ReferenceError: \w+ is not defined|TypeError: .* is not a (function|constructor)|ERR_(REQUIRE_ESM|UNKNOWN_BUILTIN_MODULE|UNKNOWN_FILE_EXTENSION|IMPORT_ASSERTION))[^]*^Node\.js v\d|requires Node(\.js)? (version )?v?\d|^node: bad option/m;

/** The commands, which start with the package's own Node.js if it has one. */
function commands({ source, locksRuntime }: Occasion, place: string): Placement[] {
  return programsOf(manifestOf(source)).flatMap(([name, file]): Placement[] => {
    const [path, to] = [`/${place}/${file}`, `usr/bin/${name}`];
    const content = `#!/bin/sh\nexec /${place}/.runtime/node ${quoteWord(path)} "$@"\n`;
    return [
      { verb: 'executable', to: path.slice(1) },
      locksRuntime && !isShellScript(source, file) ? { verb: 'script', content, to } : { verb: 'link', from: path, to },
    ];
  });
}

const isShellScript = (source: Occasion['source'], file: string): boolean =>
  /^(ba|da|z)?sh$/.test(interpreterOf(source, file) ?? '');

/** A program that is all shell, and only published through npm, needs none. */
async function nodeRelations(occasion: Occasion): Promise<string[]> {
  const { task, workspace, source, locksRuntime } = occasion;
  const isShell = programsOf(manifestOf(source)).every(
    ([, file]) => isShellScript(source, file) && !/\bnode(js)?\b/.test(source.text(file)),
  );
  if (locksRuntime || isShell) return [];
  const needed = declaredNode(source);
  const older = await olderNode(occasion, needed);
  if (older) {
    const text = `the program needs Node.js ${needed}, and ${releaseName(workspace.target.suite)} has ${older}. The package installs only where a newer nodejs package does, unless VENDOR=runtime gives it one of its own.`;
    task.emit({ type: 'warning', text });
  }
  return [needed ? `nodejs (>= ${needed})` : 'nodejs'];
}

const mayMakePrograms = (source: Occasion['source']): boolean =>
  buildScript(source) !== undefined || dependencyNames(source).length > 0 || source.has('binding.gyp');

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
    programsOf(manifestOf(source)).some(([, file]) => source.has(file) || mayMakePrograms(source)) &&
    !/^(perl|ruby|lua|python3)$/.test(interpreterOf(source, name) ?? ''),
  isCalledBy: (makefile, source) => programsOf(manifestOf(source)).length > 0 && /\b(npm|yarn|pnpm)\s/.test(makefile),
  facts(source) {
    const { name, version, description, homepage, repository } = manifestOf(source);
    const link = (typeof repository === 'string' ? repository : repository?.url)?.replace(/^git\+|\.git$/g, '');
    return { name: name && basename(name), version, description, homepage: homepage?.replace(/#readme$/, '') ?? link };
  },
  async advise(occasion) {
    const needed = neededNode(occasion.source);
    const older = hasRuntime(occasion) && (await olderNode(occasion, needed));
    const note = `it needs Node.js ${needed}, and ${releaseName(occasion.workspace.target.suite)} has ${older}, so the package gets one of its own from npm's registry`;
    return older ? { lock: 'runtime', notes: [note] } : {};
  },
  async plan(occasion) {
    const { source, packageName, locksRuntime } = occasion;
    const manifest = manifestOf(source);
    const script = buildScript(source);
    const usesNpm = script !== undefined || dependencyNames(source).length > 0 || locksRuntime;
    const mayCompile = source.has('binding.gyp') || source.whole('package-lock.json').includes('"hasInstallScript"');
    const place = `usr/lib/${packageName}`;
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
      relations: { Depends: await nodeRelations(occasion) },
      variables: { SWIRL_AS_PUBLISHED: [place], SWIRL_NODE_SCRIPT: script ? [script] : [] },
      files: {
        ...placementFiles([...commands(occasion, place), ...manuals]),
        ...(script && { 'swirlbuild-development': '' }),
        ...(locksRuntime && { 'swirlbuild-runtime': runtimeOrder(occasion) }),
      },
    };
  },
  registry: {
    items: 'npm packages',
    lockFiles: () => ['package-lock.json', 'runtime.lock'],
    holdsRuntime: true,
    hasDependencies: (source) => dependencyNames(source).length > 0,
    examples: dependencyNames,
    mirrorSettings,
  },
  rules: ['node/rules.mk', 'place.mk'],
  explain(log) {
    const message = 'Node.js seems too old for this program, and that gives the package one of its own';
    return NEWER_CODE.test(log)
      ? { severity: 'error', message, edit: { variable: 'VENDOR', set: 'runtime' } }
      : undefined;
  },
};
