import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request as plainRequest, type ClientRequest, type IncomingMessage } from 'node:http';
import { request as secureRequest } from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import { proxyVariables } from '../../host/proxies.js';
import type { Task } from '../../processes/task.js';
import { rememberCredentials, splitLogin, type Login } from '../../text/credentials.js';

const basic = ({ user, password }: Login): string => `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;

/**
 * Runs `work` with proxy variables that hold none of the user's passwords, for upstream's code to see.
 * A proxy that needs one is reached through a relay on loopback, which adds it and ends with the work.
 */
export async function withSafeProxies<T>(
  task: Task,
  work: (variables: Record<string, string>) => Promise<T>,
): Promise<T> {
  const variables = proxyVariables();
  const relays = new Map<string, Relay>();
  try {
    for (const [name, value] of Object.entries(variables)) {
      const { url, login } = splitLogin(value);
      if (!login) continue;
      rememberCredentials(value);
      if (/^https?:/.test(url) && URL.canParse(url))
        relays.set(value, relays.get(value) ?? (await startRelay(new URL(url), login)));
      else
        task.emit({
          type: 'warning',
          text: `the build gets ${name} without its login, which only an HTTP proxy's relay could keep from it`,
        });
      variables[name] = relays.get(value)?.url ?? url;
    }
    return await work(variables);
  } finally {
    for (const relay of relays.values()) relay.close();
  }
}

interface Relay {
  url: string;
  close(): void;
}

async function startRelay(proxy: URL, login: Login): Promise<Relay> {
  // So that the machine's other users cannot borrow it.
  const ticket = { user: 'build', password: randomBytes(16).toString('hex') };
  const isOurs = ({ headers }: IncomingMessage): boolean => headers['proxy-authorization'] === basic(ticket);
  const forward = ({ method, url, headers }: IncomingMessage): ClientRequest =>
    (proxy.protocol === 'https:' ? secureRequest : plainRequest)(proxy, {
      method,
      path: url,
      agent: false,
      servername: proxy.hostname,
      headers: { ...headers, 'proxy-authorization': basic(login) },
    });

  const server = createServer((request, response) => {
    if (!isOurs(request))
      return void response.writeHead(407, { 'proxy-authenticate': 'Basic realm="swirlbuild"' }).end();
    // A server answers TRACE with the request's own headers.
    if (request.method === 'TRACE') return void response.writeHead(405).end();
    const onward = forward(request).on('error', () => response.destroy());
    onward.on('response', (answer) =>
      answer.on('error', () => response.destroy()).pipe(response.writeHead(answer.statusCode ?? 502, answer.headers)),
    );
    response.on('close', () => onward.destroy());
    request.pipe(onward);
  });
  server.on('connect', (request: IncomingMessage, client: Socket, early: Buffer) => {
    client.on('error', () => client.destroy());
    if (!isOurs(request))
      return void client.end(
        'HTTP/1.1 407 Login needed\r\nProxy-Authenticate: Basic realm="swirlbuild"\r\nContent-Length: 0\r\nConnection: close\r\n\r\n',
      );
    const onward = forward(request).on('error', () => client.destroy());
    onward.on('connect', ({ statusCode, statusMessage }, tunnel, answered) => {
      client.write(Buffer.concat([Buffer.from(`HTTP/1.1 ${statusCode} ${statusMessage}\r\n\r\n`), answered]));
      tunnel.write(early);
      tunnel.on('error', () => client.destroy());
      client.on('close', () => tunnel.destroy());
      client.pipe(tunnel).pipe(client);
    });
    onward.end();
  });

  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://${ticket.user}:${ticket.password}@127.0.0.1:${(server.address() as AddressInfo).port}`,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
