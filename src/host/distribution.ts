import { readFileSync } from 'node:fs';
import { isFile } from '../files/files.js';

/** An archive that build roots are made from. */
export interface Distribution {
  /** As the Origin field of its Release files has it. */
  readonly name: string;
  readonly keyring: string;
  /** The components that builds need, whether or not the host has them turned on. */
  readonly components: readonly string[];
}

function distribution(name: string, components = ['main']): Distribution {
  return { name, components, keyring: `/usr/share/keyrings/${name.toLowerCase()}-archive-keyring.gpg` };
}

export const DEBIAN = distribution('Debian');
export const DEBIAN_KEYRING = DEBIAN.keyring;
const UBUNTU = distribution('Ubuntu', ['main', 'universe']);
// 32-bit Raspberry Pi OS: Debian's release names, but compiled for an older processor than Debian's armhf.
const RASPBIAN = distribution('Raspbian');
export const KNOWN_DISTRIBUTIONS = [DEBIAN, UBUNTU, RASPBIAN];

// Needed only to tell a release of another distribution than the host's. A name not listed is taken for the host's.
const DEBIAN_SUITES = /^(buster|bullseye|bookworm|trixie|forky|duke|sid|unstable|testing|(old)*stable)$/;
const UBUNTU_SUITES = /^(focal|jammy|noble|oracular|plucky|questing|resolute)$/;

let osRelease: string | undefined;

function osField(name: string): string | undefined {
  osRelease ??=
    ['/etc/os-release', '/usr/lib/os-release'].filter(isFile).map((path) => readFileSync(path, 'utf8'))[0] ?? '';
  return new RegExp(`^${name}=["']?([a-z][a-z-]*)`, 'im').exec(osRelease)?.[1]?.toLowerCase();
}

/** The name of the host's own release. A derivative's is not that of the release it is made from. */
export function ownCodename(): string | undefined {
  return osField('VERSION_CODENAME');
}

/** The release that the host is made from. */
export function hostSuite(): string {
  return osField('UBUNTU_CODENAME') ?? osField('DEBIAN_CODENAME') ?? ownCodename() ?? 'sid';
}

export function distributionOf(suite: string): Distribution {
  const id = osField('ID') ?? 'debian';
  if (DEBIAN_SUITES.test(suite)) return id === 'raspbian' ? RASPBIAN : DEBIAN;
  if (UBUNTU_SUITES.test(suite) || osField('UBUNTU_CODENAME')) return UBUNTU;
  if (osField('DEBIAN_CODENAME')) return DEBIAN;
  const name = id.charAt(0).toUpperCase() + id.slice(1);
  return KNOWN_DISTRIBUTIONS.find((known) => known.name === name) ?? distribution(name);
}

/** Such as "Debian trixie". */
export function releaseName(suite: string): string {
  return `${distributionOf(suite).name} ${suite}`;
}
