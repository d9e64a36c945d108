// Compiles src/ into dist/. The output is CommonJS because Node starts it about 25 ms sooner than ES modules.
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

process.chdir(join(import.meta.dirname, '..'));
process.umask(0o022);

// Each of these becomes a file of its own, so that only the commands that use it pay for parsing it.
const onDemand = ['execa', 'log-update', 'smol-toml', 'tar', 'yaml'];
const separateFiles = {
  name: 'separate-files',
  setup(bundler) {
    const filter = new RegExp(`^(${onDemand.join('|')})$`);
    bundler.onResolve({ filter }, ({ path }) => ({ path: `./${path}.cjs`, external: true }));
  },
};

const staging = `dist/.staging-${process.pid}`;
const common = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  format: 'cjs',
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  define: { 'import.meta.dirname': '__dirname' },
  metafile: true,
  logLevel: 'warning',
};

/** Turns the program into the function and the byte code that src/cli/start.ts loads. */
function precompile(directory) {
  const body = readFileSync(`${directory}/program.cjs`, 'latin1');
  const digest = createHash('sha256').update(body).digest('hex');
  writeFileSync(`${directory}/program.cjs`, `(function (require, __dirname) {${body}})\n//${digest}`, 'latin1');
  execFileSync(process.execPath, ['scripts/bytecode.js', directory], { env: {}, stdio: 'ignore' });
}

/** The licences of the npm packages that ended up in the bundles. */
function bundledLicences(results) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const packages = new Set(inputs.flatMap((path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const licence = (directory) => {
    const files = readdirSync(directory).filter((name) => /^licen[cs]e/i.test(name));
    return [
      `== ${directory.replace(/.*node_modules\//, '')}`,
      ...files.map((name) => readFileSync(join(directory, name), 'utf8')),
    ].join('\n\n');
  };
  return [...packages].sort().map(licence).join('\n');
}

try {
  const results = await Promise.all([
    build({ ...common, entryPoints: ['src/cli/start.ts'], outfile: `${staging}/js/main.cjs` }),
    build({
      ...common,
      entryPoints: ['src/cli/main.ts'],
      outfile: `${staging}/js/program.cjs`,
      supported: { 'dynamic-import': false },
      plugins: [separateFiles],
    }),
    ...onDemand.map((name) =>
      build({
        ...common,
        stdin: { contents: `module.exports = require('${name}')`, resolveDir: '.' },
        outfile: `${staging}/js/${name}.cjs`,
      }),
    ),
  ]);
  writeFileSync(`${staging}/bundled-licences.txt`, bundledLicences(results));
  cpSync('src', staging, { recursive: true, filter: (path) => !path.endsWith('.ts') });
  precompile(`${staging}/js`);

  for (const name of existsSync('dist/js') ? readdirSync('dist/js') : [])
    if (name.endsWith('.bytecode')) rmSync(`dist/js/${name}`);
  // Renamed one by one, so that a build running meanwhile never reads half a file.
  for (const entry of readdirSync(staging, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile()) continue;
    const staged = join(entry.parentPath, entry.name);
    const final = join('dist', staged.slice(staging.length));
    mkdirSync(dirname(final), { recursive: true });
    renameSync(staged, final);
  }
} finally {
  rmSync(staging, { recursive: true, force: true });
}
