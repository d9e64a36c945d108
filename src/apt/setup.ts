import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unescape } from 'node:querystring';
import { formatSourceLine, isInlineKey, localPath, parseSourceLine } from '../debian/sources-list.js';
import { isFile, makeDirectory } from '../files/files.js';
import { sha256 } from '../files/hash.js';
import { attempt } from '../processes/process.js';
import type { Task } from '../processes/task.js';
import { rememberCredentials, splitLogin } from '../text/credentials.js';
import { SwirlError } from '../text/errors.js';
import { lines } from '../text/text.js';
import { hostApt, type HostApt } from './host-config.js';
import { hostLogins, hostOf, loginEntry } from './logins.js';

/** The files that configure an apt of ours, by name. Only `auth.conf` holds credentials. */
export type AptSetup = Record<string, string | Buffer>;

const SYSTEM_CERTIFICATES = '/etc/ssl/certs/ca-certificates.crt';
const OWN_OPTIONS = {
  'APT::Install-Recommends': 'false',
  // Ubuntu holds an update back from some machines, by their id.
  'APT::Get::Always-Include-Phased-Updates': 'true',
  'Acquire::Languages': 'none',
  'Dpkg::Use-Pty': 'false',
};

/** Sets apt up for one-line sources. It has to find the files in `place`, and needs none of the host's but local mirrors. */
export async function aptSetup(task: Task, sourceLines: readonly string[], place: string): Promise<AptSetup> {
  const host = await hostApt(task);
  const files: AptSetup = {};
  const logins: string[] = [];
  const urls: string[] = [];

  const copy = (path: string, suffix: (content: Buffer) => string): string => {
    const content = readFileSync(path);
    const name = `${sha256(content).slice(0, 16)}.${suffix(content)}`;
    files[name] = content;
    return join(place, name);
  };
  const keepLoginApart = (address: string): string => {
    rememberCredentials(address);
    const { url, login } = splitLogin(address);
    if (login) logins.push(loginEntry(url, login));
    urls.push(url, ...mirrorsIn(url));
    return url;
  };
  // apt tells the two forms of a key by the file's name.
  const ownKey = (key: string): string =>
    key.startsWith('/')
      ? copy(requireKeyring(unescape(key)), (content) =>
          isInlineKey(content.toString('latin1')) ? 'asc' : 'gpg',
        ).replace(/[\s\]%]/g, encodeURIComponent)
      : key;

  const sources = sourceLines
    .flatMap((line) => parseSourceLine(line) ?? [])
    .map((source) => ({
      ...source,
      uri: keepLoginApart(plainUri(source.uri)),
      options: {
        ...source.options,
        'signed-by': [...new Set(source.options['signed-by']?.split(',').map(ownKey))].join(','),
      },
    }));
  const network = [
    ...(isFile(SYSTEM_CERTIFICATES) ? [['Acquire::https::CaInfo', SYSTEM_CERTIFICATES] as const] : []),
    ...host.network.filter(([name]) => !isDetector(name)),
    ...(await detectedProxies(task, host, urls)),
  ].map(([name, value]) => [
    name,
    /CaInfo$/i.test(name) && isFile(value)
      ? copy(value, () => 'crt')
      : value.includes('://')
        ? keepLoginApart(value)
        : value,
  ]);
  const options = [...Object.entries(OWN_OPTIONS), ['Dir::Etc::netrc', join(place, 'auth.conf')], ...network];

  files['sources.list'] = sources.map((source) => `${formatSourceLine(source)}\n`).join('');
  files['apt.conf'] = options.map(([name, value]) => `${name} "${value}";\n`).join('');
  files['auth.conf'] = [...logins, ...hostLogins(host, urls)].join('');
  return files;
}

export function writeAptSetup(directory: string, files: AptSetup): void {
  makeDirectory(directory);
  for (const [name, content] of Object.entries(files))
    writeFileSync(join(directory, name), content, { mode: name === 'auth.conf' ? 0o600 : 0o644 });
}

export function requireKeyring(path: string): string {
  if (isFile(path)) return path;
  throw new SwirlError(`there is no keyring ${path}`, {
    hint: "Install it, or correct the 'keyring' or 'extra-sources' setting that names it.",
  });
}

/** The mirrors that a `mirror+file:` list names. */
function mirrorsIn(uri: string): string[] {
  const list = uri.startsWith('mirror+') && localPath(uri);
  return list ? lines(readFileSync(list, 'utf8')).flatMap((line) => /^[^#\s]\S*/.exec(line) ?? []) : [];
}

/** With `file:` apt leaves packages where they are, out of a new root's reach. So they are copied. */
function plainUri(uri: string): string {
  const mirrors = mirrorsIn(uri);
  if (!mirrors[0]) return uri.replace(/^file:/, 'copy:');
  // A root gets the list as it is, so it may name neither a login nor the host's files.
  const isPrivate = mirrors.some((mirror) => localPath(mirror) ?? splitLogin(mirror).login);
  return isPrivate ? plainUri(mirrors[0]) : uri.replace(/:\/+/, ':/').replace(/\/+$/, '');
}

const isDetector = (name: string): boolean => /Auto-?Detect$/i.test(name);

/** A root lacks the host's program for finding a proxy, so it gets that program's answers. */
async function detectedProxies(task: Task, { network }: HostApt, urls: readonly string[]): Promise<[string, string][]> {
  if (!network.some(([name]) => isDetector(name))) return [];
  const found: [string, string][] = [];
  for (const url of new Set(urls.filter((url) => /^https?:/.test(url)))) {
    const { stdout } = await attempt(task, ['/usr/lib/apt/apt-helper', 'auto-detect-proxy', url], {
      stdout: 'capture',
    });
    const proxy = /^Using proxy '(.+)' for URL/.exec(stdout)?.[1];
    if (proxy) found.push([`Acquire::${url.split(':')[0]}::Proxy::${hostOf(url)}`, proxy]);
  }
  return found;
}

/** The host's files that apt reads through these sources. */
export function localMirrors(sourceLines: readonly string[]): string[] {
  return [...new Set(sourceLines.flatMap((line) => localPath(plainUri(parseSourceLine(line)?.uri ?? '')) ?? []))];
}
