import { firstCapture } from '../../../kinds/reading.js';
import { because, type Cause } from '../cause.js';

/** The faults that lie in the swirl's own files, or call for a patch. */
export const installStep: Cause = ({ step, fatal, output, source }) => {
  const listed = firstCapture(/^dh_install\w*: .*Cannot find \(any matches for\) "(.*?)"/m, output);
  if (listed) return because(`A list in debian/ names ${listed}, which the build did not make`);
  const script = firstCapture(/(?:^|: )(?:\.\/)?([\w+./-]+): Permission denied/m, fatal);
  if (script && source.has(script) && !source.isExecutable(script))
    return because(`${script} is not executable`, { remedy: `Add: prebuild() { chmod +x ${script}; }` });
  if (step !== 'install') return [];
  if (!/Permission denied/.test(fatal)) {
    // As when it goes on to run the program, to set up the user's account.
    const hasPlacedFiles = /^(install|cp) .*\/debian\//m.test(output) && fatal.includes('swirlbuild-make.staged');
    return hasPlacedFiles
      ? because("a line of the Makefile's install rule fails, and OPTIONS=lenientinstall goes on without it", {
          edit: { variable: 'OPTIONS', add: 'lenientinstall' },
          isLastResort: true,
        })
      : [];
  }
  return /\bldconfig\b/.test(fatal)
    ? because("The install step runs ldconfig, which is dpkg's task", {
        remedy: 'Pass LDCONFIG=true to make, or patch that line out.',
      })
    : because('The install step writes outside the package', {
        remedy: 'Point it at $(DESTDIR) with MAKE_ARGS or a patch.',
      });
};
