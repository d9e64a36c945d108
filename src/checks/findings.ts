import { join } from 'node:path';
import { isFile } from '../files/files.js';
import { STAGED_CHECKS } from '../recipe/check-names.js';
import type { Recipe } from '../recipe/recipe.js';
import type { CheckFinding, RecipeEdit } from '../text/finding.js';
import { printable } from '../text/text.js';

export const FINDING_MARK = 'swirlbuild: check: ';
// Upstream's build can print such a line too, so it may suggest no more than the checks do.
const EDITS =
  /^(add (RUN_DEPENDS|RECOMMENDS|BUILD_DEPENDS|PERMISSIONS)=.*|add OPTIONS=nostrip|set PKGARCH=any|set VENDOR=yes)$/;
const LISTS = /^debian\/([a-z0-9][a-z0-9+.-]*\.)?(install|links|sysusers)$/;

/** The finding in a line of the log, as `staged/Swirl/Package.pm` writes it. */
export function parseFinding(line: string): CheckFinding | undefined {
  if (!line.startsWith(FINDING_MARK)) return undefined;
  const [check = '', severity, message, remedy, ...words] = line.slice(FINDING_MARK.length).split('\t').map(printable);
  if (!STAGED_CHECKS.includes(check) || !message || (severity !== 'note' && severity !== 'warning')) return undefined;
  const edit = parseEdit(words);
  return { check, severity, message, ...(remedy && { remedy }), ...(edit && { edit }) };
}

function parseEdit([verb, target = '', text]: readonly string[]): RecipeEdit | undefined {
  if (!text) return undefined;
  if (verb === 'line') return LISTS.test(target) ? { file: target, line: text } : undefined;
  if (!/^\w+$/.test(target) || !EDITS.test(`${verb} ${target}=${text}`)) return undefined;
  return verb === 'add' ? { variable: target, add: text } : { variable: target, set: text };
}

/** In a swirl, `debian/NAME.links` may be spelt `debian/package.links`. */
export function inSwirlsTerms(finding: CheckFinding, { PKGNAME, swirl }: Recipe): CheckFinding {
  const { edit } = finding;
  if (!edit || !('file' in edit) || isFile(join(swirl.directory, edit.file))) return finding;
  const file = edit.file.replace(`debian/${PKGNAME}.`, 'debian/package.');
  return isFile(join(swirl.directory, file)) ? { ...finding, edit: { ...edit, file } } : finding;
}
