import { releaseName } from '../../../host/distribution.js';
import { because, type Cause } from '../cause.js';

// The groups are what is needed, and the version.
const BOUNDS = [
  /Requested '(\S+) >=? ([\d.]+)' but version of/, // pkg-config
  /Package dependency requirement '(\S+) >=? ([\d.]+)' could not be satisfied/, // pkgconf
  /Dependency (\S+) found: NO\.? [Ff]ound \S+ but need: \[?'>=? ?([\d.]+)/, // Meson
  /Invalid version, need '(\S+)' \['>=? ?([\d.]+)/,
  /Could NOT find (\w+): Found unsuitable version[^]{1,80}?least\s+"([\d.]+)/, // CMake
  /configuration file for package "(\S+)"[^]{1,60}?requested\s+version\s+"([\d.]+)/,
  /(CMake) ([\d.]+) or higher is required/,
  /(Meson) version is \S+ but project requires >=? ?([\d.]+)/,
  /(Autoconf) version ([\d.]+) or higher is required/,
  /requires (go) >= ([\d.]+)|note: module requires (Go) ([\d.]+)/,
];
// error: unrecognized command-line option '-std=c23', or a header of C++20 and later
const NEWER_LANGUAGE =
  /unrecognized command.line option .(-std=[\w+]+)|fatal error: (format|print|expected|generator|flat_map|mdspan|stdckdint\.h|stdbit\.h): No such/;

export const tooOld: Cause = ({ fatal, output, step, workspace }) => {
  const release = releaseName(workspace.target.suite);
  const remedy =
    "Package an older release, take a ready-made program with 'buildswirl new --prebuilt', or build for a later release with --suite.";
  const feature = NEWER_LANGUAGE.exec(fatal)?.slice(1).join('');
  if (feature) return because(`The compiler of ${release} is too old for ${feature}`, { remedy });
  // Meson says that a version will not do, then tries other ways, and only then gives up.
  const texts = [fatal, ...(step === 'configure' ? [output] : [])];
  for (const text of texts) {
    for (const pattern of BOUNDS) {
      const [name, version] = pattern.exec(text)?.slice(1).filter(Boolean) ?? [];
      if (name && fatal.toLowerCase().includes(name.toLowerCase()))
        return because(`The source needs ${name} ${version} or later, and that of ${release} is too old`, { remedy });
    }
  }
  return [];
};
