import { once } from 'node:events';
import { createReadStream, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** An HTTP server on loopback, for one test. */
export async function serve(handler) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request);
    handler(request, response, requests.length);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => server.close().closeAllConnections();
  onTestFinished(stop);
  return { url: `http://127.0.0.1:${server.address().port}`, requests, stop, server };
}

export function servePages(pages) {
  return serve((request, response) =>
    response
      .writeHead(request.url in pages ? 200 : 404, { 'content-type': 'text/html' })
      .end(pages[request.url] ?? 'not found'),
  );
}

export const basic = (login) => `Basic ${Buffer.from(login).toString('base64')}`;

/** Serves files as web servers do, with dates to the second. */
export function serveDirectory(directory, login = '') {
  return serve((request, response) => {
    if (login && request.headers.authorization !== basic(login)) return response.writeHead(401).end();
    const path = join(directory, decodeURIComponent(request.url.split('?')[0]).replace(/\/$/, '/index.html'));
    const status = statSync(path, { throwIfNoEntry: false });
    if (!status?.isFile()) return response.writeHead(404).end();
    const modified = status.mtime.toUTCString();
    if (Date.parse(request.headers['if-modified-since']) >= Date.parse(modified)) return response.writeHead(304).end();
    createReadStream(path).pipe(response.writeHead(200, { 'last-modified': modified }));
  });
}
