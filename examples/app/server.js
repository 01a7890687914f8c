import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { createApi } from './api.js';
import { createFeed } from './feed.js';

const pathOf = (file) => fileURLToPath(new URL(file, import.meta.url));

/** For each panel's file, the part that it marks as its flow. */
function readFlowSources() {
  const entries = readdirSync(pathOf('src')).map((file) => {
    const source = readFileSync(pathOf(`src/${file}`), 'utf8');
    return [file, /#region flow\n([^]*?)\n\/\/ #endregion/.exec(source)?.[1]];
  });
  return Object.fromEntries(entries);
}

async function buildFiles() {
  const { outputFiles } = await build({
    entryPoints: [pathOf('src/main.tsx')],
    bundle: true,
    define: { FLOW_SOURCES: JSON.stringify(readFlowSources()) },
    write: false,
  });
  return new Map([
    ['/', ['text/html', readFileSync(pathOf('index.html'))]],
    ['/style.css', ['text/css', readFileSync(pathOf('style.css'))]],
    ['/main.js', ['text/javascript', outputFiles[0].text]],
  ]);
}

/** Serves the app and its API on loopback. A test may pass its own `wait`, in place of the latency. */
export async function startServer(
  port,
  wait = (latency) => setTimeout(latency * (0.6 + Math.random() * 0.8)),
) {
  const files = await buildFiles();
  const api = createApi();

  const server = createServer(async (request, response) => {
    const send = (status, type, body) =>
      response.writeHead(status, { 'content-type': `${type}; charset=utf-8` }).end(body);
    try {
      const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
      if (files.has(pathname)) return send(200, ...files.get(pathname));
      await text(request);
      if (pathname === '/api/feed') {
        feed.setDown(searchParams.get('down') === 'true');
        return send(200, 'application/json', 'null');
      }
      if (!['/api/switches', '/api/shop'].includes(pathname))
        await wait(api.switches.latency, request.url, response);
      const [status, body] = api.answer(
        `${request.method} ${pathname}`,
        Object.fromEntries(searchParams),
        request.headers['idempotency-key'],
      );
      send(status, 'application/json', JSON.stringify(body));
    } catch {
      response.destroy();
    }
  });
  const feed = createFeed(server);
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return { server, api, feed, url: `http://127.0.0.1:${server.address().port}` };
}
