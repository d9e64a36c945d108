import { createReadStream, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { isFile, listDirectory, unlessMissing } from '../files/files.js';
import { proxyVariables } from '../host/proxies.js';
import { attempt, type RunResult } from '../processes/process.js';
import { withScratch } from '../processes/scratch.js';
import type { Task } from '../processes/task.js';
import { rememberCredentials } from '../text/credentials.js';
import { SwirlError } from '../text/errors.js';
import { lines } from '../text/text.js';

export interface Request {
  url: string;
  /** Seconds without data after which the transfer is given up. */
  silence: number;
  /** Seconds that the whole transfer may take. */
  limit?: number;
  headers?: Record<string, string>;
}

export interface Response {
  /** 200 for a scheme that has no statuses. */
  status: number;
  header(name: string): string | undefined;
  body: AsyncIterable<Buffer>;
}

/** A failure that another try may not meet. */
export class PassingFault extends SwirlError {
  constructor(
    message: string,
    readonly retryAfter = 0,
  ) {
    super(message);
  }
}

const SYSTEM_CERTIFICATES = '/etc/ssl/certs/ca-certificates.crt';

// ~/.curlrc may say how to reach a server. These undo whatever in it would change what curl prints.
const PLAIN_OUTPUT = [
  ...['silent', 'show-error', 'no-verbose', 'no-include', 'no-compressed', 'no-fail', 'no-remote-name-all'],
  ...[
    'no-remote-header-name',
    'no-buffer',
    'suppress-connect-headers',
    'write-out = ""',
    'retry = 0',
    'continue-at = 0',
  ],
];

/** Has curl fetch a URL, following redirects, so that proxies, certificates and logins work as the user knows them. */
export function withResponse<T>(task: Task, request: Request, use: (response: Response) => Promise<T>): Promise<T> {
  return withScratch(async (scratch) => {
    const headerFile = join(scratch, 'headers');
    const saved = join(scratch, 'saved');
    mkdirSync(saved);
    const used: T[] = [];
    const consume = async (stream: Readable): Promise<void> => {
      const chunks = stream[Symbol.asyncIterator]() as AsyncIterableIterator<Buffer>;
      // By the first byte of the body, curl has written all headers.
      const first = await chunks.next();
      if (first.done) return;
      used.push(await use({ ...readHeaders(headerFile), body: prepended(first.value, chunks) }));
    };
    for (const proxy of Object.values(proxyVariables())) rememberCredentials(proxy);
    // On standard input, because every user of the machine can read a command line.
    const input = configuration(request, { 'dump-header': headerFile, cacert: certificates(scratch) });
    const result = await attempt(task, ['curl', '--config', '-'], { cwd: saved, input, stdout: consume });
    if (result.status !== 0) throw transferFault(result, request);
    if (used.length > 0) return used[0] as T;

    // No option undoes a "remote-name" or an "output" in ~/.curlrc.
    const head = readHeaders(headerFile);
    const [file] = listDirectory(saved);
    if (!file && head.status === 200 && Number(head.header('content-length')) > 0)
      throw new SwirlError('curl saved it somewhere else', { hint: "Remove the 'output' line from ~/.curlrc." });
    return use({ ...head, body: createReadStream(file ? join(saved, file) : '/dev/null') });
  });
}

async function* prepended(first: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield first;
  yield* rest;
}

function configuration({ url, silence, limit, headers }: Request, more: Record<string, string | undefined>): string {
  const isWeb = /^https?:/i.test(url);
  if (isWeb && !URL.canParse(url)) throw new SwirlError('this is not a valid URL');
  const seconds = Math.ceil(silence);
  const options = {
    url: isWeb ? new URL(url).href : url.replaceAll(' ', '%20'),
    'max-redirs': 20,
    'proto-redir': '=http,https,ftp,ftps',
    'connect-timeout': seconds,
    'speed-time': seconds,
    'speed-limit': 1,
    'max-time': limit,
    ...more,
  };
  const sent = Object.entries({ 'Accept-Encoding': 'identity', ...headers }).map(([name, value]) => [
    'header',
    `${name}: ${value}`,
  ]);
  const assignments = [...Object.entries(options), ...sent].flatMap(([name, value]) =>
    value === undefined ? [] : `${name} = "${String(value).replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`,
  );
  return [...PLAIN_OUTPUT, 'location', 'globoff', 'netrc-optional', ...assignments, ''].join('\n');
}

/** A bundle that adds NODE_EXTRA_CA_CERTS to what curl trusts, if that is set. */
function certificates(scratch: string): string | undefined {
  const { NODE_EXTRA_CA_CERTS: extra, CURL_CA_BUNDLE, SSL_CERT_FILE } = process.env;
  const usual = CURL_CA_BUNDLE || SSL_CERT_FILE || SYSTEM_CERTIFICATES;
  if (!extra || extra === usual || !isFile(extra)) return undefined;
  const bundle = join(scratch, 'certificates');
  writeFileSync(
    bundle,
    [usual, extra]
      .filter(isFile)
      .map((path) => readFileSync(path, 'latin1'))
      .join('\n'),
    'latin1',
  );
  return bundle;
}

/** The last response of a chain of redirects. */
function readHeaders(file: string): Omit<Response, 'body'> {
  const blocks = (unlessMissing(() => readFileSync(file, 'latin1')) ?? '').split(/\r?\n\r?\n/);
  const last = blocks.findLast((block) => block.startsWith('HTTP/')) ?? '';
  const header = (name: string): string | undefined => new RegExp(`^${name}:(.*)`, 'im').exec(last)?.[1]?.trim();
  const status = Number(last.split(' ')[1] ?? 200);
  const wentToFtp = status >= 300 && status < 400 && /^ftps?:/i.test(header('location') ?? '');
  return wentToFtp ? { status: 200, header: () => undefined } : { status, header };
}

/** By curl's exit status; see curl(1). */
function transferFault({ status, tail }: RunResult, { url, silence }: Request): SwirlError {
  const said =
    lines(tail)
      .findLast((line) => line.startsWith('curl: ('))
      ?.replace(/^curl: \(\d+\) /, '') ?? tail.trim();
  const proxyHint = 'Check http_proxy, https_proxy, all_proxy and no_proxy.';
  if (status === 1 && /^https?:/i.test(url)) return new SwirlError(`refused a redirect: ${said}`);
  if (status === 5 || status === 97 || /CONNECT/.test(said))
    return new SwirlError(`the proxy failed: ${said}`, { hint: proxyHint });
  if (status === 6) return new SwirlError('the host name is unknown');
  if (status === 47) return new SwirlError('too many redirects');
  if (status === 60 || status === 77) {
    return new SwirlError(`the certificate is not trusted: ${said}`, {
      hint: 'If it comes from an authority of your own, add that with update-ca-certificates(8), or name it in CURL_CA_BUNDLE.',
    });
  }
  if (status === 7) return new PassingFault(`the connection was refused: ${said}`);
  if (status === 28) return new PassingFault(`timed out: the server was silent for ${silence} s, or too slow`);
  if ([16, 18, 52, 55, 56, 92].includes(status)) return new PassingFault('the transfer was cut off');
  return status === 35 ? new PassingFault(said) : new SwirlError(`curl could not fetch it: ${said}`);
}
