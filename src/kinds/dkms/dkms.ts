import type { Kind } from '../kind.js';
import { MAKEFILES } from '../make/make.js';
import { nothingToInstall, placementFiles, wholeSource } from '../placement.js';
import { firstCapture } from '../reading.js';
import { SourceFiles } from '../source-files.js';

const CONFIGURATIONS = ['dkms.conf', 'dkms.conf.in'];
// make -C /lib/modules/$(shell uname -r)/build
const FOR_RUNNING_KERNEL = /uname -r|\/lib\/modules\/|^obj-/m;

const setting = (source: SourceFiles, key: string): string | undefined =>
  firstCapture(
    new RegExp(String.raw`^\s*${key}=["']?([\w.+~-]+)["']?\s*(?:#.*)?$`, 'm'),
    source.text(...CONFIGURATIONS),
  );

/** Ships the source. dkms compiles it on the user's machine, for each of its kernels. */
export const dkms: Kind = {
  id: 'dkms',
  name: 'DKMS module',
  isReadyMade: true,
  fits: ({ source, isBare }) =>
    isBare &&
    source.has(...CONFIGURATIONS) &&
    !source.has('configure.ac', 'CMakeLists.txt', 'meson.build') &&
    (!source.has(...MAKEFILES) ||
      FOR_RUNNING_KERNEL.test(source.text(...MAKEFILES)) ||
      /^\s*MAKE\b/m.test(source.text(...CONFIGURATIONS))),
  facts: (source) => ({ name: setting(source, 'PACKAGE_NAME'), version: setting(source, 'PACKAGE_VERSION') }),
  advise: () => ({
    notes: [
      "dkms compiles the module when the package is installed, which takes the kernel's headers, such as linux-headers-amd64",
    ],
  }),
  plan({ source, name, packageName, version }) {
    if (!source.has(...CONFIGURATIONS)) throw nothingToInstall('dkms.conf');
    const module = setting(source, 'PACKAGE_NAME') ?? name;
    // Upstream's own version is often a placeholder, or was never raised.
    const rest = source
      .text(...CONFIGURATIONS)
      .replace(/^\s*PACKAGE_(NAME|VERSION)=.*\n?/gm, '')
      .replace(/#MODULE_VERSION#|@(PKGVER|VERSION)@/g, version)
      .replaceAll('@_PKGBASE@', module);
    const configuration = `PACKAGE_NAME="${module}"\nPACKAGE_VERSION="${version}"\n${/^\s*AUTOINSTALL=/m.test(rest) ? '' : 'AUTOINSTALL="yes"\n'}${rest}`;
    return {
      tools: ['dh-sequence-dkms'],
      defaults: { Architecture: 'all', Section: 'kernel' },
      // A firmware or an object file in it is for the kernel, not for our tools.
      variables: { SWIRL_AS_PUBLISHED: [`usr/src/${module}-${version}`] },
      files: {
        ...placementFiles(wholeSource(source, `usr/src/${module}-${version}`, /^(\.|dkms\.conf$)/)),
        [`${packageName}.dkms`]: configuration,
      },
    };
  },
  rules: ['place.mk'],
};
