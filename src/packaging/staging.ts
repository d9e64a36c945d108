import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '../files/encoding.js';
import { isFile } from '../files/files.js';
import { SwirlError } from '../text/errors.js';
import type { Control } from './control.js';
import type { Subject } from './subject.js';

// What debhelper and dpkg write there during a build.
const MADE_LATER = ['files', 'substvars', 'debhelper-build-stamp', 'autoreconf.before', 'autoreconf.after'];

/** Where upstream installs to. debhelper stages a package in `debian/<its name>`, which may be taken. */
export function stagingDirectory({ recipe, srcdir }: Subject, { packages }: Control, rulesAreOurs: boolean): string {
  const names = packages.map((paragraph) => paragraph.get('Package') ?? '');
  const inDebian = (name: string): string => join(srcdir, 'debian', name);
  const isFatal = (name: string): boolean => MADE_LATER.includes(name) || isFile(inDebian(name));
  const [only = ''] = names;
  if (rulesAreOurs && names.length === 1)
    return isFatal(only) || existsSync(inDebian(only)) ? 'debian/swirlbuild-staging' : `debian/${only}`;

  const clash = names.find(isFatal);
  if (!clash || /\s(-P|--tmpdir)/.test(readText(inDebian('rules')))) return 'debian/tmp';
  throw new SwirlError(
    `${recipe.swirl.label}: the package cannot be named ${clash}, because debian/${clash} has another use`,
    {
      hint: `Choose another PKGNAME or Package field, such as ${clash}-swirl, and add PROVIDES=${clash}.`,
    },
  );
}
