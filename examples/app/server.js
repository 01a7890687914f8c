import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { createTaskServer } from '../tasks/server.js';
import { createApi } from './api.js';
import { readDocs } from './docs.js';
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
    format: 'esm',
    define: { FLOW_SOURCES: JSON.stringify(readFlowSources()) },
    write: false,
  });
  return new Map([
    ['/', ['text/html', readFileSync(pathOf('index.html'))]],
    ['/style.css', ['text/css', readFileSync(pathOf('style.css'))]],
    ['/main.js', ['text/javascript', outputFiles[0].text]],
    ['/docs.css', ['text/css', readFileSync(pathOf('docs.css'))]],
    ...readDocs(),
  ]);
}

/** Serves both apps and their APIs on loopback. A test may pass its own `wait`, in place of the latency. */
export async function startServer(
  port,
  wait = (latency) => setTimeout(latency * (0.6 + Math.random() * 0.8)),
) {
  const files = await buildFiles();
  const api = createApi();
  const tasks = await createTaskServer(wait);
  let switches = { latency: 400, failure: false, off: false, feedDown: false };

  const server = createServer(async (request, response) => {
    const send = (status, type, body) =>
      response.writeHead(status, { 'content-type': `${type}; charset=utf-8` }).end(body);
    try {
      const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
      if (files.has(pathname)) return send(200, ...files.get(pathname));
      if (pathname === '/tasks') return response.writeHead(308, { location: '/tasks/' }).end();
      if (pathname.startsWith('/tasks/'))
        return await tasks.serve(pathname.slice('/tasks/'.length), request, response);

      const body = await text(request);
      if (pathname === '/api/switches') {
        if (body) switches = { ...switches, ...JSON.parse(body) };
        feed.setDown(switches.feedDown);
        return send(200, 'application/json', JSON.stringify(switches));
      }
      // A request meets the switches as they are when it arrives, however slow its answer is.
      const atArrival = switches;
      await wait(atArrival.latency, request.url, response);
      const route = `${request.method} ${pathname}`;
      const query = Object.fromEntries(searchParams);
      const key = request.headers['idempotency-key'];
      const [status, data] = api.answer({ route, query, body, key }, atArrival);
      send(status, 'application/json', JSON.stringify(data));
    } catch {
      response.destroy();
    }
  });
  const feed = createFeed(server);
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return { server, api, tasks: tasks.api, feed, url: `http://127.0.0.1:${server.address().port}` };
}
