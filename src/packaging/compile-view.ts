import { createHash } from 'node:crypto';
import { lstatSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKS_DIRECTORY } from '../checks/checks.js';
import { Paragraph } from '../debian/paragraphs.js';
import { listDirectory, listFiles } from '../files/files.js';
import { hashFile, keyOf } from '../files/hash.js';
import { SourceFiles } from '../kinds/source-files.js';
import { attempt, run } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { lines } from '../text/text.js';
import { readControl } from './control.js';
import { changelog } from './generate.js';
import { SETTINGS_FILE } from './rules.js';
import type { Subject } from './subject.js';

/** `debian/` as the compile gets to see it: without what only concerns packaging, so that no edit there can change its result. */
export interface CompileView {
  /** Paths within the source. */
  concealed: string[];
  /** What takes the place of some of them, by their names in `debian/`. */
  standIns: Record<string, string>;
}

// What debhelper reads only from dh_prep on, and what its lists usually name.
const PACKAGING_FILE = new RegExp(
  '(^|\\.)(' +
    'install|docs|dirs|links|manpages|examples|info|not-installed|copyright|NEWS|README\\.Debian|TODO|lintian-overrides|' +
    '(pre|post)(inst|rm)|maintscript|config|templates|triggers|conffiles|alternatives|symbols|shlibs|' +
    'service|socket|timer|path|target|mount|sysusers|tmpfiles|init|default|udev|pam|modprobe|logrotate|cron\\.\\w+|' +
    'bash-completion|mime|sharedmimeinfo|menu|desktop|conf|png|svg|[1-8]' +
    ')$|^(control|changelog)$',
);
// debian/changelog, debian/*, join('debian', 'control')
const MENTION = String.raw`debian(/|["'], *["'])[[:alnum:]_.+*?$%-]+|dpkg-parsechangelog|pkg-info\.mk`;
const PROSE = ['README*', 'ChangeLog*', 'CHANGE*', 'NEWS*', 'TODO*', '*.md', '*.rst', '*.po', '.gitignore'];

/** `subject` has the compile's date. A file that upstream or the recipe speaks of stays in sight, as its build may read it. */
export async function compileView(task: Task, subject: Subject): Promise<CompileView> {
  const { srcdir } = subject;
  const names = listDirectory(join(srcdir, 'debian')).filter((name) => new SourceFiles(srcdir).has(`debian/${name}`));
  const candidates = names.filter((name) => PACKAGING_FILE.test(name));
  const others = names.filter((name) => !candidates.includes(name) && !name.startsWith('swirlbuild-'));
  const excluded = [
    '--exclude-dir=debian',
    '--exclude-dir=debian.upstream',
    ...PROSE.map((name) => `--exclude=${name}`),
  ];
  const { stdout } = await attempt(
    task,
    ['grep', '-rIohsE', ...excluded, '-e', MENTION, '.', SETTINGS_FILE, ...others.map((name) => `debian/${name}`)],
    { cwd: srcdir, env: { LC_ALL: 'C' }, stdout: 'capture' },
  );
  const nameIn = (text: string): string =>
    text.startsWith('debian') ? text.replace(/^debian[/"', ]+|\.+$/g, '') : 'changelog';
  const mentioned = new Set(lines(stdout).map(nameIn));
  const starts = [...mentioned].filter((name) => /[*?$%]/.test(name)).map((name) => name.replace(/[*?$%].*/, ''));
  const concealed = candidates.filter(
    (name) => !mentioned.has(name) && !starts.some((start) => name.startsWith(start)),
  );

  const plain = { control: plainControl(subject), changelog: plainChangelog(subject) };
  return {
    concealed: [...concealed.map((name) => `debian/${name}`), `${CHECKS_DIRECTORY}/settings`],
    standIns: Object.fromEntries(Object.entries(plain).filter(([name]) => concealed.includes(name))),
  };
}

function plainControl(subject: Subject): string {
  const { source, packages } = readControl(subject);
  for (const field of ['Section', 'Homepage']) source.set(field, undefined);
  const plain = packages.map((paragraph) => {
    const kept = new Paragraph();
    for (const field of ['Package', 'Architecture', 'Multi-Arch', 'Package-Type', 'Build-Profiles'])
      kept.set(field, paragraph.get(field));
    return kept;
  });
  return [source, ...plain].join('\n');
}

function plainChangelog(subject: Subject): string {
  const { recipe } = subject;
  return changelog({ ...subject, recipe: { ...recipe, version: `${recipe.VERSION.valid}+swirl1` } });
}

/** A digest of all that the compile sees of the source. A file's date counts unless this run gave it, after `startedAt`. */
export async function digestOfView(task: Task, srcdir: string, view: CompileView, startedAt: number): Promise<string> {
  const digestOf = async (command: readonly string[]): Promise<string> => {
    const hash = createHash('sha256');
    await run(task, command, {
      cwd: srcdir,
      async stdout(stream) {
        for await (const chunk of stream) hash.update(chunk);
      },
    });
    return hash.digest('hex');
  };
  const content = ['tar', '--create', '--sort=name', '--mtime=@0', '--owner=0', '--group=0', '--numeric-owner'];
  // A file system's clock may be a tick behind ours.
  const dates = `find . -path ./debian -prune -o -type f ! -newermt @${startedAt / 1000 - 0.1} -printf '%p %T@\\0' | sort -z`;
  const inDebian = listFiles(srcdir, (path) => view.concealed.includes(path), 'debian/').map(async (name) => {
    const status = lstatSync(join(srcdir, name));
    const own = status.isSymbolicLink()
      ? readlinkSync(join(srcdir, name))
      : await hashFile(join(srcdir, name), 'sha256');
    return [name, status.mode & 0o100, own];
  });
  const parts = [
    digestOf([...content, '--anchored', '--exclude=./debian', '.']),
    digestOf(['sh', '-c', dates]),
    ...inDebian,
  ];
  return keyOf(view.standIns, await Promise.all(parts));
}
