import { parse, stringify } from 'smol-toml';
import { errorMessage, SwirlError } from '../../text/errors.js';
import type { Kind, MirrorSettings, Toolchain } from '../kind.js';
import { definedOnly, factsOf } from '../manifests.js';
import { wish } from '../reading.js';
import { choiceOf, highest, isAtLeast, searchTool, tooOld } from '../toolchains.js';
import { userFile, variablesLike } from '../user-settings.js';
import { foreignCrates, neededRust, topManifest } from './manifest.js';

// Every release that we build for has this.
const EVERYWHERE = '1.63';
// Before this, Cargo clones the whole index of crates.io, and few of today's crates compile.
const SPARSE_INDEX = '1.70';

/** The crates that bind a library of the system, and its pkg-config module. */
const BINDINGS: Record<string, string> = {
  'openssl-sys': 'openssl',
  'alsa-sys': 'alsa',
  'libudev-sys': 'libudev',
  'libdbus-sys': 'dbus-1',
  'libpulse-sys': 'libpulse',
  'yeslogic-fontconfig-sys': 'fontconfig',
  'gtk-sys': 'gtk+-3.0',
  'gtk4-sys': 'gtk4',
  'libadwaita-sys': 'libadwaita-1',
  'glib-sys': 'glib-2.0',
};
const BUILD_HELPERS: Record<string, string> = { 'pkg-config': 'pkgconf', cmake: 'cmake', 'clang-sys': 'libclang-dev' };

const toolchain: Toolchain = {
  tools: ['cargo', 'rustc'],
  ownChoice: /^(cargo-(web|mozilla|[\d.]+)|rustup)$/,
  async choose(occasion) {
    const { source, isLocked } = occasion;
    const declared = neededRust(source) ?? '1.0';
    if (isAtLeast(EVERYWHERE, declared) && !isLocked) return undefined;
    const needed = highest([declared, isLocked ? SPARSE_INDEX : undefined]) ?? declared;
    // The compiler, as Cargo had numbers of its own until lately.
    const found = await searchTool(occasion, { packages: 'rustc(-web|-[0-9.]+)?', usual: 'rustc', needed });
    if (!found) return undefined;
    if (!found.enough) {
      if (isAtLeast(found.newest?.upstream ?? '0', declared)) return undefined;
      throw tooOld(occasion, 'Rust', declared, found.newest?.upstream);
    }
    // A lock file does not say what its crates need, so they get the newest that the release has.
    const offer = isLocked && found.newest && !found.newest.backport ? found.newest : found.enough;
    if (offer === found.usual) return undefined;
    const name = offer.name.replace('rustc', 'cargo');
    const suffix = /-[\d.]+$/.exec(name)?.[0];
    const choice = choiceOf('Rust', needed, { ...offer, name });
    return { ...choice, ...(suffix && { environment: { PATH: `/usr/lib/rust${suffix}/bin` } }) };
  },
};

/** Where crates come from, without the rest of the user's configuration: that could change a result, or hold a token. */
function mirrorSettings(): MirrorSettings {
  const home = process.env.CARGO_HOME ?? '.cargo';
  const variables = variablesLike(
    /^CARGO_(REGISTRIES_\w+_(INDEX|PROTOCOL)|NET_(OFFLINE|RETRY)|HTTP_(TIMEOUT|MULTIPLEXING))$/,
  );
  const text = userFile(`${home}/config`) || userFile(`${home}/config.toml`);
  try {
    const { source = {}, registries = {} } = parse(text);
    const indexes = Object.entries(registries).map(([name, { index, protocol }]) => [name, { index, protocol }]);
    return {
      variables,
      files: text ? { '.cargo/config.toml': stringify({ source, registries: Object.fromEntries(indexes) }) } : {},
    };
  } catch (cause) {
    throw new SwirlError(`cannot read Cargo's configuration in ${home}: ${errorMessage(cause).split('\n')[0]}`, {
      hint: 'Mend it until cargo accepts it.',
    });
  }
}

export const cargo: Kind = {
  id: 'cargo',
  name: 'Cargo',
  // One that pyproject.toml builds is a Python module's, unless it has a program of its own.
  fits: ({ source, installsReadyMade }) =>
    !installsReadyMade &&
    source.has('Cargo.toml') &&
    !(
      /^crate-type.*cdylib/m.test(source.text('Cargo.toml')) &&
      source.has('pyproject.toml') &&
      !source.has('src/main.rs')
    ),
  isCalledBy: (makefile, source) => source.has('Cargo.toml') && /\bcargo\b/i.test(makefile),
  facts(source) {
    const manifest = topManifest(source);
    return { ...factsOf(manifest?.workspace?.package), ...definedOnly(factsOf(manifest?.package)) };
  },
  wishes: (source) =>
    foreignCrates(source).flatMap((crate) =>
      BINDINGS[crate] ? wish('pkg-config module', BINDINGS[crate], false) : [],
    ),
  plan: ({ source, isLocked }) => ({
    tools: [
      'cargo',
      'ca-certificates',
      ...(isLocked ? foreignCrates(source).flatMap((crate) => BUILD_HELPERS[crate] ?? []) : []),
    ],
  }),
  toolchain,
  registry: {
    items: 'crates',
    lockFiles: () => ['Cargo.lock'],
    hasDependencies: (source) =>
      foreignCrates(source).length > 0 && !/^directory\s*=/m.test(source.text('.cargo/config.toml', '.cargo/config')),
    mirrorSettings,
  },
  rules: ['cargo/rules.mk'],
  explain(log) {
    const [, crate, needed] = /^\s*(?:error: package `)?(\S+?)[@ ].*requires rustc ([\d.]+\d)/m.exec(log) ?? [];
    if (!needed) return undefined;
    const remedy =
      'VENDOR=yes takes the newest compiler of the release. Beyond that, use an older release of the program, or --suite.';
    return { severity: 'error', message: `The crate ${crate} needs Rust ${needed}`, remedy };
  },
};
