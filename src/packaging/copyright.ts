import { appendFileSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { asset } from '../files/assets.js';
import { decodeOrWarn } from '../files/encoding.js';
import { isDirectory, isFile, isInside } from '../files/files.js';
import { run } from '../processes/process.js';
import { warnerOf, type Task } from '../processes/task.js';
import { withoutCredentials } from '../text/credentials.js';
import { SwirlError } from '../text/errors.js';
import { readControl } from './control.js';
import { SourceFiles } from '../kinds/source-files.js';
import type { Subject } from './subject.js';

export const LICENCE_FILE = /^(un)?licen[cs]e|^copying|^copyright$|^[ou]fl(\.\w+)?$|[-_.]licen[cs]e(\.\w+)?$/i;

/** Writes `debian/copyright`: where the source came from, then each LICENSE file. */
export async function writeCopyright(task: Task, subject: Subject, tmpdir: string): Promise<void> {
  const { recipe, srcdir } = subject;
  const texts = [recipe.SOURCE ? `Source: ${withoutCredentials(recipe.SOURCE.url)}` : 'Source: local files'];
  for (const word of recipe.LICENSE) {
    for (const path of await licenceFiles(task, subject, word)) {
      refuseLinkOut(path, word, tmpdir);
      const label = `LICENSE file ${isInside(srcdir, path) ? relative(srcdir, path) : path}`;
      texts.push(decodeOrWarn(readFileSync(path), label, warnerOf(task)).replace(/^\n+/, '').trimEnd());
    }
  }
  const text = `${texts.filter(Boolean).join('\n\n')}\n`;
  rmSync(join(srcdir, 'debian/copyright'), { force: true });
  writeFileSync(join(srcdir, 'debian/copyright'), text);
  excuseFullText(subject, text);
}

async function licenceFiles(task: Task, { recipe, srcdir }: Subject, word: string): Promise<string[]> {
  const literal = resolve(srcdir, word);
  if (literal === '/dev/null' || isFile(literal)) return [literal];
  const expanded = await run(task, ['sh', asset('packaging/expand-glob.sh'), word], { cwd: srcdir, stdout: 'capture' });
  const files = expanded
    .split('\0')
    .map((path) => resolve(srcdir, path))
    .filter(isFile);
  if (files.length > 0) return files;

  const likely = new SourceFiles(srcdir).list().filter((name) => LICENCE_FILE.test(name));
  const problem = isDirectory(literal) ? 'a directory' : 'not in the source';
  throw new SwirlError(`${recipe.swirl.label}/build: LICENSE names '${word}', which is ${problem}`, {
    hint:
      likely.length > 0
        ? `The source has: ${likely.join(', ')}.`
        : 'Name a file relative to the source directory, or /dev/null for a private swirl.',
  });
}

/** Upstream could otherwise have one of the user's own files published, by making its licence a link to it. */
function refuseLinkOut(path: string, word: string, tmpdir: string): void {
  const real = realpathSync(path);
  if (!isInside(tmpdir, path) || isInside(tmpdir, real) || real.startsWith('/usr/share/')) return;
  throw new SwirlError(`LICENSE names '${word}', which is a link out of the source, to ${real}`, {
    hint: 'If that is the file you want, give its absolute path.',
  });
}

const quotedLicences = {
  gpl: /\bGPL|General Public License/i,
  lgpl: /\bLGPL|(Lesser|Library) General Public/i,
  gfdl: /\bGFDL|Free Documentation License/i,
  apache2: /Apache License/i,
};

/** Debian's own packages point to /usr/share/common-licenses. The swirl format quotes a licence whole, and says so to lintian. */
function excuseFullText(subject: Subject, copyright: string): void {
  const tags = Object.entries(quotedLicences)
    .filter(([, pattern]) => pattern.test(copyright.replace(/\s+/g, ' ')))
    .flatMap(([name]) => [
      `copyright-not-using-common-license-for-${name}`,
      ...(name === 'lgpl' ? [] : [`copyright-file-contains-full-${name.replace('2', '-2')}-license`]),
    ]);
  if (tags.length === 0) return;
  const source = new SourceFiles(subject.srcdir);
  for (const [index, paragraph] of readControl(subject).packages.entries()) {
    const own = `debian/${paragraph.get('Package')}.lintian-overrides`;
    const file =
      index === 0 && !source.has(own) && source.has('debian/lintian-overrides') ? 'debian/lintian-overrides' : own;
    appendFileSync(
      join(subject.srcdir, file),
      `\n# The copyright file quotes upstream's licence files whole.\n${tags.join('\n')}\n`,
    );
  }
}
