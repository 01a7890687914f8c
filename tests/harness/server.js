import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterTest } from './suite.js';

/** Serves `handle(request, response, count)` on loopback until the test ends. */
export async function serve(handle) {
  const seen = [];
  const server = createServer((request, response) => {
    handle(request, response, seen.push(`${request.method} ${request.url}`));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterTest(() => {
    server.closeAllConnections();
    server.close();
  });
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    seen,
    /** Waits for the next request. Its `closed` says whether it was cut off before an answer. */
    async nextRequest() {
      const [, response] = await once(server, 'request');
      return { response, closed: once(response, 'close').then(() => !response.writableEnded) };
    },
  };
}

export function reply(response, status, body = {}, headers = {}) {
  response.writeHead(status, { 'content-type': 'application/json', ...headers });
  response.end(JSON.stringify(body));
}
