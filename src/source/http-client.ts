import { EnvHttpProxyAgent, request, type Dispatcher } from 'undici';
import { SwirlError } from '../system/errors.js';

export type Response = Dispatcher.ResponseData & { url: string };

const MAX_REDIRECTS = 20;
let dispatcher: Dispatcher | undefined;

/** A redirect to a scheme that only curl speaks. */
export class ForeignRedirect extends SwirlError {
  constructor(readonly url: string) {
    super(`redirected to ${url}`);
  }
}

/** GETs a URL through the proxy that the environment names, following redirects. The body is not decoded. */
export async function get(
  address: string,
  { signal, silence, headers }: { signal: AbortSignal; silence: number; headers?: Record<string, string> },
): Promise<Response> {
  // Many proxies refuse to tunnel to port 80, so plain HTTP is proxied the plain way.
  dispatcher ??= new EnvHttpProxyAgent({
    proxyTunnel: false,
    connect: { autoSelectFamily: true },
  } as EnvHttpProxyAgent.Options);
  if (!URL.canParse(address)) throw new SwirlError('this is not a valid URL');
  let url = new URL(address);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const credentials = decodeURIComponent(`${url.username}:${url.password}`);
    const response = await request(url.origin + url.pathname + url.search, {
      dispatcher,
      signal,
      headersTimeout: silence * 1000,
      bodyTimeout: silence * 1000,
      headers: {
        'user-agent': 'swirlbuild',
        accept: '*/*',
        'accept-encoding': 'identity',
        ...(url.username && { authorization: `Basic ${Buffer.from(credentials).toString('base64')}` }),
        ...headers,
      },
    });
    const location = header(response, 'location');
    if (![301, 302, 303, 307, 308].includes(response.statusCode) || !location) return { ...response, url: url.href };
    discard(response);
    if (!URL.canParse(location, url.href)) throw new SwirlError(`redirected to an invalid address: ${location}`);
    url = new URL(location, url);
    if (/^ftps?:$/.test(url.protocol)) throw new ForeignRedirect(url.href);
    if (!/^https?:$/.test(url.protocol)) throw new SwirlError(`refused a redirect to ${url.protocol}`);
  }
  throw new SwirlError('too many redirects');
}

export function header({ headers }: Dispatcher.ResponseData, name: string): string | undefined {
  return [headers[name]].flat()[0];
}

export function discard({ body }: Dispatcher.ResponseData): void {
  body.on('error', () => {}).destroy();
}
