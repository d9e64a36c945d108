import { isUtf8 } from 'node:buffer';
import { chmodSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { decodeOrWarn } from '../files/encoding.js';
import { isDirectory, isFile, listDirectory, makeDirectory } from '../files/files.js';
import { warnerOf, type Task } from '../processes/task.js';
import { DEBHELPER, STANDARDS_VERSION } from './control.js';
import { changelogDate, type Subject } from './subject.js';

// debhelper would run these lists as programs if they were executable, as every file is on some file systems.
const DEBHELPER_LIST = /^([^/]+\.)?(install|docs|dirs|links|manpages|examples|info|clean|maintscript|not-installed)$/;

// Intl would take longer to load than the whole phase.
const MONTHS = 'January February March April May June July August September October November December'.split(' ');

/** Copies the swirl's `debian/` over the generated one, filling in dh_make's tokens. */
export function layOverlay(task: Task, subject: Subject): void {
  const { recipe, srcdir } = subject;
  const overlay = join(recipe.swirl.directory, 'debian');
  const values = tokens(subject);

  for (const path of filesBelow(overlay)) {
    const renamed = path.replace(/^package(?=[.-][^/]*$)/, () => recipe.PKGNAME);
    const name = renamed !== path && isFile(join(overlay, renamed)) ? path : renamed;
    const bytes = readFileSync(join(overlay, path));
    const isText = !bytes.includes(0) && (isUtf8(bytes) || /^(control|changelog|rules)$/.test(name));
    let text = isText
      ? decodeOrWarn(bytes, `${recipe.swirl.label}/debian/${path}`, warnerOf(task)).replace(
          /#([A-Z_]+)#/g,
          (token, key: string) => values.get(key) ?? token,
        )
      : undefined;
    if (name === 'changelog' && (recipe.EPOCH || recipe.rebuild))
      text = text?.replace(/\(.*?\)/, `(${recipe.version})`);

    const destination = join(srcdir, 'debian', name);
    const isPlainList = DEBHELPER_LIST.test(name) && !text?.startsWith('#!');
    makeDirectory(dirname(destination));
    writeFileSync(destination, text ?? bytes);
    chmodSync(destination, statSync(join(overlay, path)).mode & (isPlainList ? 0o666 : 0o777));
  }
}

/** Follows links, as swirls share packaging that way. */
function filesBelow(directory: string): string[] {
  return listDirectory(directory).flatMap((name) => {
    const path = join(directory, name);
    if (isDirectory(path)) return filesBelow(path).map((below) => `${name}/${below}`);
    return isFile(path) ? [name] : [];
  });
}

function tokens({ recipe: { PKGNAME, localVersion }, maintainer, date }: Subject): Map<string, string> {
  const [, day = '', , year = ''] = date.toUTCString().split(' ');
  const month = MONTHS[date.getUTCMonth()];
  return new Map(
    Object.entries({
      PACKAGE: PKGNAME,
      UCPACKAGE: PKGNAME.charAt(0).toUpperCase() + PKGNAME.slice(1),
      VERSION: localVersion,
      DASHLINE: '-'.repeat(`${PKGNAME}for Debian`.length),
      USERNAME: maintainer.name,
      EMAIL: maintainer.email,
      DATE: changelogDate(date),
      SHORTDATE: `${month} ${day.replace(/^0/, ' ')} ${year}`,
      YEAR: year,
      POLICY: STANDARDS_VERSION,
      BUILD_DEPS: `${DEBHELPER},`,
      DH_ADDON: '',
      SOURCE_EXTRADOCS: '',
      RULES_START_TEXT: '',
      RULES_END_TEXT: '',
    }),
  );
}
