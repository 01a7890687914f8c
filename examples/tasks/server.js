import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { createApi } from './api.js';

const pathOf = (file) => fileURLToPath(new URL(file, import.meta.url));

async function bundle(file, define) {
  const built = await build({ entryPoints: [pathOf(file)], bundle: true, define, write: false });
  return built.outputFiles[0].text;
}

async function buildFiles() {
  const files = new Map([
    ['', ['text/html', readFileSync(pathOf('index.html'))]],
    ['style.css', ['text/css', readFileSync(pathOf('style.css'))]],
    ['main.js', ['text/javascript', await bundle('src/main.tsx')]],
  ]);
  const pageFiles = [...files].map(([name, [, body]]) => ({
    url: `./${name}`,
    revision: createHash('sha256').update(body).digest('hex'),
  }));
  const worker = await bundle('worker.js', {
    PAGE_FILES: JSON.stringify(pageFiles),
    'process.env.NODE_ENV': '"production"',
  });
  return files.set('worker.js', ['text/javascript', worker]);
}

async function read(request, path) {
  const { headers, method, url } = request;
  const bytes = await buffer(request);
  const type = headers['content-type'];
  return {
    route: `${method} ${path}`,
    token: headers.authorization?.replace('Bearer ', ''),
    key: headers['idempotency-key'],
    json: type === 'application/json' ? JSON.parse(bytes) : {},
    query: new URLSearchParams(url.split('?')[1]),
    bytes,
    type,
  };
}

/** Serves the task list. `serve` gets the path from the app's root, and `wait` is the latency. */
export async function createTaskServer(wait) {
  const files = await buildFiles();
  const api = createApi();

  async function serve(path, request, response) {
    const send = (status, type, body) =>
      response.writeHead(status, { 'content-type': type }).end(body);
    if (files.has(path)) return send(200, ...files.get(path));

    // The toolbar's switches come as cookies, so that they hold for the service worker too.
    const switches = new URLSearchParams(request.headers.cookie?.replaceAll('; ', '&'));
    const isApi = path.startsWith('api/');
    if (isApi && switches.get('offline')) return response.destroy();
    const input = await read(request, path);
    const isRefused =
      switches.get('refuse') && /^(?!GET)\w+ api\/(projects|tasks)/.test(input.route);
    if (isRefused) response.setHeader('set-cookie', 'refuse=; Path=/tasks; SameSite=Strict');
    const [status, body, photoType] = api.answer({ ...input, isRefused });
    // The write is made, and its answer is slow. That is when a row could show twice.
    if (isApi) await wait(Number(switches.get('latency')) || 0, input.route, response);
    if (photoType) return send(status, photoType, body);
    send(status, 'application/json', JSON.stringify(body));
  }
  return { api, serve };
}
