import { execa, execaSync } from 'execa';
import fs from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect } from 'vitest';

export const checkout = join(import.meta.dirname, '../..');
export const launcher = join(checkout, 'buildswirl');
export const arch = execaSync('dpkg', ['--print-architecture']).stdout;
export const isRoot = process.getuid() === 0;
/** Build roots outlive a test run, apart from the user's own. */
export const sharedCache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'swirlbuild-tests');
/** Runs a command with power over the files of a build root. */
export const privileged = isRoot ? [] : ['unshare', '--map-auto', '--map-root-user'];
export const asRoot = isRoot ? [] : ['sudo'];

const home = fs.mkdtempSync(join(tmpdir(), 'swirltest-'));
fs.chmodSync(home, 0o755);
afterAll(
  () =>
    sh([...(fs.existsSync(join(home, 'needs-root')) ? asRoot : privileged), 'rm', '-rf', '--one-file-system', home]),
  300_000,
);

export function temporaryDirectory(name = 'd') {
  const directory = fs.mkdtempSync(join(home, `${name}-`));
  fs.chmodSync(directory, 0o755);
  return directory;
}

export function cleanUpAsRoot() {
  fs.writeFileSync(join(home, 'needs-root'), '');
}

/** Runs a command, or a shell script, that has to succeed. */
export function sh(command, options = {}) {
  const [program, ...args] = typeof command === 'string' ? ['sh', '-ec', command] : command;
  return execaSync(program, args, options).stdout;
}

/** Writes files; those that start with #! become executable, and `{ linkTo }` makes a symbolic link. */
export function writeFiles(directory, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(directory, name);
    fs.mkdirSync(dirname(path), { recursive: true });
    if (content.linkTo) fs.symlinkSync(content.linkTo, path);
    else fs.writeFileSync(path, content, { mode: String(content).startsWith('#!') ? 0o755 : 0o644 });
  }
  return directory;
}

export const read = (...path) => fs.readFileSync(join(...path), 'utf8');

export function archive(files, name = 'demo-1.0.tar.gz') {
  const content = writeFiles(temporaryDirectory(), files);
  const path = join(temporaryDirectory(), name);
  sh('find . -exec touch -d "2020-02-03 04:05:06 UTC" {} +', { cwd: content });
  sh(['bsdtar', '-caf', path, ...fs.readdirSync(content)], { cwd: content });
  return path;
}

export function buildfile(name, extra = '') {
  return `PKGNAME=${name}\nVERSION=1.0\nREVISION=1\nDESCRIPTION="a test package"\nHOMEPAGE=""\nLICENSE=/dev/null\n${extra}\n`;
}

export const TEXT_HOOK = 'download() { mkdir "$srcdir"; echo "$PKGNAME $VERSION" >"$srcdir/note.txt"; }';

export class Tree {
  root: string;
  env: Record<string, string | undefined>;

  constructor(env = {}, name = 'tree') {
    this.root = temporaryDirectory(name);
    const inherited = Object.keys(process.env).filter((key) =>
      /^(SWIRL|DEB|MAKE_JOBS|SOURCE_DATE|FORCE_COLOR|NO_COLOR|EMAIL)/.test(key),
    );
    this.env = {
      ...Object.fromEntries(inherited.map((key) => [key, undefined])),
      // Loading extra certificates triples Node's start-up.
      NODE_EXTRA_CA_CERTS: undefined,
      SWIRLBUILD: this.root,
      SWIRLBUILD_CACHE: sharedCache,
      SWIRLBUILD_PREFER_MIRRORS: '1',
      XDG_CONFIG_HOME: temporaryDirectory('config'),
      DEBFULLNAME: 'Test Packager',
      DEBEMAIL: 'packager@example.org',
      no_proxy: '127.0.0.1',
      ...env,
    };
  }

  path(...parts) {
    return join(this.root, ...parts);
  }

  /** A swirl that packages one text file, made by a download hook. */
  textSwirl(name, extra = '', files = {}) {
    return this.swirl(name, {
      build: buildfile(name, `${TEXT_HOOK}\n${extra}`),
      'debian/install': `*.txt usr/share/${name}\n`,
      ...files,
    });
  }

  /** A swirl whose SOURCE is a tarball of `upstream`. */
  sourceSwirl(name, upstream, extra = '', files = {}) {
    const tarball = archive(
      Object.fromEntries(Object.entries(upstream).map(([path, text]) => [`${name}-1.0/${path}`, text])),
      `${name}-1.0.tar.gz`,
    );
    return this.swirl(name, { build: buildfile(name, `SOURCE=file://${tarball}\n${extra}`), ...files });
  }

  swirl(name, files) {
    writeFiles(this.path('swirls', name), files);
    return `swirls/${name}`;
  }

  start(args, env = {}, options = {}) {
    return execa(launcher, args, {
      cwd: this.root,
      env: { ...this.env, ...env },
      reject: false,
      all: true,
      input: '',
      ...options,
    });
  }

  async succeed(args, env = {}) {
    const result = await this.start(args, env);
    expect(result.exitCode, result.all).toBe(0);
    return result.all;
  }

  async fail(args, env = {}, status = 1) {
    const result = await this.start(args, env);
    expect(result.exitCode, result.all).toBe(status);
    expect(result.all).not.toMatch(/internal error|\n\s+at /);
    return result.all;
  }

  async json(args) {
    const result = await this.start([...args, '--json']);
    return JSON.parse(result.stdout);
  }

  /** Takes a swirl as far as the source package, and gives a copy of `$tmpdir` and of the source directory. */
  async prepare(swirl, env = {}) {
    const copy = join(temporaryDirectory(), 'tmp');
    const result = await this.start(
      [swirl],
      { DEBUG_SOURCE: '1', SHELL: '/bin/sh', COPY: copy, ...env },
      { input: 'cp -a . "$COPY"' },
    );
    expect(fs.existsSync(copy), result.all).toBe(true);
    const source = join(copy, /The source is in (.*)\.\n/.exec(result.all)[1]);
    return { tmp: copy, source, output: result.all, control: read(source, 'debian/control') };
  }

  /** The same, for a swirl that must not get that far. */
  async refuse(swirl, env = {}) {
    const output = await this.fail([swirl], { DEBUG_SOURCE: '1', SHELL: '/bin/true', ...env });
    expect(output).not.toContain('The source is in');
    return output;
  }

  deb(name, version = '1.0+swirl1', architecture = arch) {
    return this.path('repository', `${name}_${version}_${architecture}.deb`);
  }
}

export const debField = (deb, field) => sh(['dpkg-deb', '--field', deb, field]);

export function unpack(deb) {
  const directory = temporaryDirectory();
  sh(['dpkg-deb', '--extract', deb, directory]);
  return directory;
}

export const filesIn = (directory) =>
  sh(['find', directory, '!', '-type', 'd', '-printf', '%P\n']).split('\n').filter(Boolean).sort();

export function until(condition) {
  return expect.poll(condition, { timeout: 120_000, interval: 50 });
}
