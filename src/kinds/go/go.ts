import { basename } from 'node:path';
import type { Kind, MirrorSettings, Toolchain } from '../kind.js';
import { MAKEFILES } from '../make/make.js';
import { allCaptures, allMatches, builtFiles, firstCapture, namesIn, wish } from '../reading.js';
import { SourceFiles } from '../source-files.js';
import { choiceOf, highest, isAtLeast, searchTool, tooOld } from '../toolchains.js';
import { userFile, variablesLike } from '../user-settings.js';

// module github.com/ada/widget/v2
const MODULE = /^module\s+"?(\S+?)"?\s*$/m;
// go 1.22.1
const LANGUAGE_VERSION = /^go\s+(\d+(?:\.\d+)+)/m;
// In a require line or block: golang.org/x/sys v0.20.0 // indirect
const REQUIREMENT = /^\s*(?:require\s+)?([\w.-]+\.[\w./~-]+)\s+v\d\S*\s*(?:\/\/.*)?$/gm;
// #cgo linux pkg-config: gtk+-3.0 x11
const CGO_MODULES = /^(?:\/\/)?\s*#cgo\s+(?:linux\s+)?pkg-config:(.*)/gm;
// -X main.version={{.Version}}, or: -X '$(PKG)/build.Version=$(VERSION)'
const VERSION_STAMP = /-X[ =]['"]?((?:[\w./-]|\$[({]\w+[)}])+\.\w*version)=/gi;

// Every release that we build for has the first. From the second on, Go can fetch and verify a newer Go.
const EVERYWHERE = '1.18';
const FETCHES_ITSELF = '1.21';

function mirrorSettings(): MirrorSettings {
  const names = /^GO(PROXY|SUMDB|NOPROXY|NOSUMDB|PRIVATE|INSECURE)$/;
  const written = allMatches(
    /^(\w+)=(.+)/gm,
    userFile(process.env.GOENV ?? `${process.env.XDG_CONFIG_HOME ?? '.config'}/go/env`),
  );
  return {
    variables: { ...Object.fromEntries(written.filter(([name = '']) => names.test(name))), ...variablesLike(names) },
    files: {},
  };
}

const neededGo = (source: SourceFiles): string | undefined =>
  highest(['go.mod', 'go.work'].map((name) => firstCapture(LANGUAGE_VERSION, source.text(name))));

// Go ignores vendor/ if go.mod is for an older version than this.
const isVendored = (source: SourceFiles): boolean =>
  source.has('vendor/modules.txt') && isAtLeast(neededGo(source) ?? '1', '1.14');

const toolchain: Toolchain = {
  tools: ['golang-go'],
  ownChoice: /^(golang(-[\d.]+(-go)?|-any)?|gccgo.*)$/,
  async choose(occasion) {
    const needed = neededGo(occasion.source);
    if (!needed || isAtLeast(EVERYWHERE, needed)) return undefined;
    const found = await searchTool(occasion, { packages: 'golang-1[.][0-9]+-go', usual: '', needed });
    const offer = found?.enough ?? found?.newest;
    if (!found || !offer) return undefined;
    const PATH = `/usr/lib/${offer.name.replace(/^golang(.*)-go$/, 'go$1')}/bin`;
    // go.mod may also suggest a toolchain, which would be fetched although this one will do.
    if (found.enough) return { ...choiceOf('Go', needed, offer), environment: { PATH, GOTOOLCHAIN: 'local' } };

    const mayFetch = occasion.isLocked || (occasion.hasNetwork && mirrorSettings().variables.GOPROXY !== 'off');
    if (!isAtLeast(offer.upstream, FETCHES_ITSELF) || !mayFetch) throw tooOld(occasion, 'Go', needed, offer.upstream);
    const note = `the source needs Go ${needed}, which no package has: Go ${offer.upstream} will fetch and verify it`;
    return { ...choiceOf('Go', needed, offer), environment: { PATH, GOTOOLCHAIN: 'auto' }, fetchesItself: true, note };
  },
};

/** The variables in which upstream's own release builds record the version. */
function versionVariables(source: SourceFiles): string[] {
  const module = firstCapture(MODULE, source.text('go.mod')) ?? '';
  const recipes = source.text('.goreleaser.yml', '.goreleaser.yaml') + source.text(...MAKEFILES);
  const names = allCaptures(VERSION_STAMP, recipes).map((name) => name.replace(/^\$[({]\w+[)}]/, () => module));
  return [...new Set(names)].filter((name) => !name.includes('$') && !/goversion$/i.test(name));
}

export const go: Kind = {
  id: 'go',
  name: 'Go modules',
  fits: ({ source, installsReadyMade }) => !installsReadyMade && source.has('go.mod'),
  isCalledBy: (makefile, source) => source.has('go.mod') && /\bgo\w*[)}]?\s/i.test(makefile),
  facts: (source) => ({
    name: basename(firstCapture(MODULE, source.text('go.mod'))?.replace(/\/v\d+$/, '') ?? '') || undefined,
  }),
  wishes: (source) =>
    builtFiles(source, /\.go$/)
      .flatMap((file) => allCaptures(CGO_MODULES, source.text(file)))
      .flatMap((modules) => namesIn(modules).map((name) => wish('pkg-config module', name, false))),
  plan: ({ source, version }) => ({
    tools: ['golang-go', 'ca-certificates'],
    variables: { SWIRL_GO_STAMPS: versionVariables(source).map((name) => `-X=${name}=${version}`) },
  }),
  toolchain,
  registry: {
    items: 'Go modules',
    lockFiles: () => ['go.mod', 'go.sum'],
    hasDependencies: (source) => allCaptures(REQUIREMENT, source.text('go.mod')).length > 0 && !isVendored(source),
    holdsTools: true,
    mirrorSettings,
  },
  rules: ['go/rules.mk'],
};
