import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { basename } from 'node:path';
import { servePages } from './server.js';
import { sh, temporaryDirectory, writeFiles } from './tree.js';
import { debianFiles, tarball } from './upstream.js';

// Each has one package, wax, which gives its own version. `publish` adds a version, and `env` points the tool at it.

async function registry(publish, environment) {
  const pages = {};
  const server = await servePages(pages);
  const env = environment(server.url, pages);
  publish(pages, '1.0.0');
  return { ...server, pages, env, publish: (version) => publish(pages, version) };
}

/** Without entries for directories, which Go would count in a module's hash. */
function zip(files) {
  const cwd = writeFiles(temporaryDirectory(), files);
  sh(['bsdtar', '-caf', `${cwd}.zip`, ...Object.keys(files)], { cwd });
  return fs.readFileSync(`${cwd}.zip`);
}

export function crateRegistry() {
  return registry(
    (pages, version) => {
      const files = {
        'Cargo.toml': `[package]\nname = "wax"\nversion = "${version}"\n[features]\nmock = []\n`,
        'src/lib.rs': `pub const WORD: &str = if cfg!(feature = "mock") { "mock" } else { "wax ${version}" };\n`,
      };
      const crate = (pages[`/crates/wax/${version}/download`] = tarball(files, `wax-${version}/`));
      const cksum = createHash('sha256').update(crate).digest('hex');
      pages['/3/w/wax'] =
        `${pages['/3/w/wax'] ?? ''}${JSON.stringify({ name: 'wax', vers: version, deps: [], features: { mock: [] }, cksum })}\n`;
    },
    (url, pages) => {
      pages['/config.json'] = JSON.stringify({ dl: `${url}/crates` });
      const config = `[source.crates-io]\nreplace-with = "near"\n[source.near]\nregistry = "sparse+${url}/"\n`;
      return { CARGO_HOME: writeFiles(temporaryDirectory(), { 'config.toml': config }), CARGO_NET_OFFLINE: undefined };
    },
  );
}

export function goProxy() {
  return registry(
    (pages, version) => {
      const [at, mod] = [`/example.org/wax/@v/v${version}`, 'module example.org/wax\n'];
      const top = `example.org/wax@v${version}`;
      pages[`${at}.info`] = JSON.stringify({ Version: `v${version}`, Time: new Date() });
      pages[`${at}.mod`] = mod;
      pages[`${at}.zip`] = zip({
        [`${top}/go.mod`]: mod,
        [`${top}/wax.go`]: `package wax\nconst Word = "wax ${version}"\n`,
      });
    },
    (url) => ({ GOPROXY: url, GOSUMDB: 'off' }),
  );
}

/** Also has Debian's wheels of setuptools and wheel. */
export async function pythonIndex() {
  const wheels = sh(['find', await debianFiles('python3-setuptools-whl', 'python3-wheel-whl'), '-name', '*.whl']);
  const offer = (pages, file, content) => {
    const page = `/simple/${file.split('-')[0]}/`;
    pages[`/files/${file}`] = content;
    pages[page] = `${pages[page] ?? '<!DOCTYPE html>'}<a href="/files/${file}">${file}</a>`;
  };
  return registry(
    (pages, version) => {
      const info = `wax-${version}.dist-info`;
      const wheel = zip({
        'wax.py': `WORD = "wax ${version}"\n`,
        [`${info}/METADATA`]: `Metadata-Version: 2.1\nName: wax\nVersion: ${version}\n`,
        [`${info}/WHEEL`]: 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n',
        [`${info}/RECORD`]: '',
      });
      offer(pages, `wax-${version}-py3-none-any.whl`, wheel);
    },
    (url, pages) => {
      for (const path of wheels.split('\n')) offer(pages, basename(path), fs.readFileSync(path));
      return { PIP_INDEX_URL: `${url}/simple/`, PIP_NO_INDEX: undefined };
    },
  );
}
