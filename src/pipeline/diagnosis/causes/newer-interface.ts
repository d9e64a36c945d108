import { releaseName } from '../../../host/distribution.js';
import { firstCapture } from '../../../kinds/reading.js';
import { because, type Cause } from '../cause.js';

const NO_MEMBER = /error: .(?:const )?(?:struct |class )?([\w:]+).(?: \{aka .*\})? has no member named/;

/** A source may need a newer library, and not say so. */
export const newerInterface: Cause = ({ fatal, source, workspace }) => {
  const type = firstCapture(NO_MEMBER, fatal);
  const definition = new RegExp(String.raw`\b(struct|class) ${type}\s*[{:]|\}\s*${type};`);
  const isOwn = (file: string): boolean => /\.(c|h|cc|cpp|cxx|hpp)$/.test(file) && definition.test(source.text(file));
  if (!type || source.files.some(isOwn)) return [];
  return because(
    `The source is written for another version of the library that defines ${type} than ${releaseName(workspace.target.suite)} has`,
    {
      remedy: 'Package an older release, or build for a later one with --suite.',
    },
  );
};
