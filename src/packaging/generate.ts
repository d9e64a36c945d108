import { chmodSync, lstatSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeDirectory } from '../files/files.js';
import type { Task } from '../processes/task.js';
import { writeControl } from './control.js';
import { layOverlay } from './overlay.js';
import { GENERATED_RULES, SETTINGS_FILE } from './rules.js';
import { changelogDate, type Subject } from './subject.js';

/** Makes `debian/` from the recipe and the swirl's own `debian/`, moving upstream's aside. */
export function generateDebian(task: Task, subject: Subject): void {
  const debian = join(subject.srcdir, 'debian');
  moveAside(debian, `${debian}.upstream`);
  makeDirectory(join(debian, 'source'));
  writeFileSync(join(debian, 'source/format'), '3.0 (native)\n');
  writeFileSync(join(debian, 'changelog'), changelog(subject));
  writeFileSync(join(debian, 'copyright'), '');
  writeFileSync(join(debian, 'rules'), GENERATED_RULES);
  writeFileSync(join(subject.srcdir, SETTINGS_FILE), '');
  layOverlay(task, subject);
  writeControl(subject);
  chmodSync(join(debian, 'rules'), 0o755);
}

export function moveAside(path: string, destination: string): void {
  if (!lstatSync(path, { throwIfNoEntry: false })) return;
  moveAside(destination, `${destination}.upstream`);
  renameSync(path, destination);
}

export function changelog({ recipe, maintainer, suite, date }: Subject): string {
  return [
    `${recipe.PKGNAME} (${recipe.version}) ${suite}; urgency=medium`,
    `  * Built from upstream version ${recipe.VERSION.typed} with swirlbuild.`,
    ` -- ${maintainer.name} <${maintainer.email}>  ${changelogDate(date)}\n`,
  ].join('\n\n');
}
