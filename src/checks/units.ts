import { basename } from 'node:path';
import { BUILD_FILES, scanFiles } from '../kinds/reading.js';
import type { SourceFiles } from '../kinds/source-files.js';

/** A systemd service that upstream's build files know of. */
export interface Unit {
  path: string;
  scope: 'system' | 'user';
  /** The build asks pkg-config where units go. */
  wantsSystemd: boolean;
}

export function unitsIn(source: SourceFiles): Unit[] {
  const paths = source.files.filter(
    (file) =>
      /\.service(\.in)?$/.test(file) && !/^debian|(^|\/)tests?\//.test(file) && /^\[Service\]/m.test(source.text(file)),
  );
  if (paths.length === 0) return [];
  // A list of what goes into upstream's tarball installs nothing.
  const buildFiles = scanFiles(source, BUILD_FILES, (text) => [text.replace(/^EXTRA_DIST\b.*/gm, '')]).join('\n');
  return paths
    .filter((path) => /systemd/i.test(buildFiles) && buildFiles.includes(basename(path, '.in').replace(/.*\./, '.')))
    .map((path) => ({
      path,
      scope: /^WantedBy=(default|graphical-session)/m.test(source.text(path)) ? 'user' : 'system',
      wantsSystemd: /systemd_?(system|user)_?unit_?dir/.test(buildFiles),
    }));
}
