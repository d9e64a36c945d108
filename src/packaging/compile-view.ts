import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { CHECKS_DIRECTORY } from '../checks/checks.js';
import { Paragraph } from '../debian/paragraphs.js';
import { keyOf } from '../files/hash.js';
import { SourceFiles } from '../kinds/source-files.js';
import { attempt, run } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { escapeRegExp, lines } from '../text/text.js';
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
const MENTION = [
  // debian/changelog, debian/*, join('debian', 'control'), 'debian' / 'control'
  String.raw`debian(/|["'] *[,/] *["'])[[:alnum:]_.+*?$%-]+`,
  // DEB = debian, or: cd debian. What follows may read anything there.
  String.raw`(=|\bcd|-C) *["']?(\./)?debian/?["']? *($|;|&&)`,
  String.raw`dpkg-parsechangelog|pkg-info\.mk`,
].join('|');
const PROSE = ['README*', 'ChangeLog*', 'CHANGE*', 'NEWS*', 'TODO*', '*.md', '*.rst', '*.po', '.git*', '.travis.yml'];

/** `subject` has the compile's date. A file that upstream or the recipe speaks of stays in sight, as its build may read it. */
export async function compileView(task: Task, subject: Subject): Promise<CompileView> {
  const { srcdir } = subject;
  const source = new SourceFiles(srcdir);
  const names = source.list('debian').filter((name) => source.has(`debian/${name}`));
  const lists = names.filter((name) => /(^|\.)(install|docs|manpages|examples)$/.test(name));
  const listed = lists.flatMap((name) => source.text(`debian/${name}`).split(/\s+/));
  const isOwnContent = (name: string): boolean =>
    listed.includes(`debian/${name}`) && !/^(rules|compat|swirlbuild)/.test(name);
  const candidates = names.filter((name) => PACKAGING_FILE.test(name) || isOwnContent(name));
  // Such a name is telling by itself, however the path to it is put together.
  const telling = candidates
    .filter((name) => name.includes('.') || isOwnContent(name))
    .flatMap((name) => ['-e', escapeRegExp(name)]);
  const others = names.filter((name) => !candidates.includes(name) && !name.startsWith('swirlbuild-'));
  const excluded = [
    ...['debian', 'debian.upstream', '.github', '.circleci'].map((name) => `--exclude-dir=${name}`),
    ...PROSE.map((name) => `--exclude=${name}`),
  ];
  const options = { cwd: srcdir, env: { LC_ALL: 'C' }, stdout: 'capture' } as const;
  const [texts, links] = await Promise.all([
    attempt(
      task,
      [
        'grep',
        '-rIohsE',
        ...excluded,
        ...telling,
        '-e',
        MENTION,
        '.',
        SETTINGS_FILE,
        ...others.map((name) => `debian/${name}`),
      ],
      options,
    ),
    attempt(
      task,
      ['find', '.', '-type', 'l', '(', '-lname', '*debian*', '-o', '-path', './debian/*', ')', '-printf', '%l\\n'],
      options,
    ),
  ]);
  const nameIn = (text: string): string => {
    if (candidates.includes(text)) return text;
    if (/^(dpkg|pkg)-/.test(text)) return 'changelog';
    return text.startsWith('debian') ? text.replace(/^debian[/"', ]+|\.+$/g, '') : '*';
  };
  const linked = lines(links.stdout).map((target) => basename(target).replace(/^debian$/, '*'));
  const mentioned = new Set([...lines(texts.stdout).map(nameIn), ...linked]);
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
  const plain = [
    '--sort=name',
    '--mtime=@0',
    '--owner=0',
    '--group=0',
    '--numeric-owner',
    '--anchored',
    '--no-wildcards',
  ];
  const content = ['tar', '--create', ...plain, ...view.concealed.map((path) => `--exclude=./${path}`), '.'];
  // A file system's clock may be a tick behind ours.
  const dates = `find . ! -newermt @${startedAt / 1000 - 0.1} -printf '%p %T@\\0' | sort -z`;
  return keyOf(view.standIns, await Promise.all([digestOf(content), digestOf(['sh', '-c', dates])]));
}
