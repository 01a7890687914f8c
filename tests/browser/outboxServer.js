// Serves outboxPage.js and its API.
import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { text } from 'node:stream/consumers';
import { bundleForPage } from '../harness/browser.js';
import { reply, serve } from '../harness/server.js';

export const script = await bundleForPage("export * from './tests/browser/outboxPage.js';");

/** Serves the page and its API. It leaves the first request to the path `stall` without an answer. */
export async function startServer({ stall, refuse } = {}) {
  const events = new EventEmitter();
  const requests = [];
  const network = { isDown: false };
  const { url } = await serve(async (request, response) => {
    const [, path] = /^\/api\/(.*)/.exec(request.url) ?? [];
    if (request.url === '/app.js') return response.end(script);
    if (!path)
      return response
        .setHeader('content-type', 'text/html')
        .end(request.url === '/other' ? '' : '<script src="/app.js"></script>');
    if (network.isDown) return request.socket.destroy();
    const { 'idempotency-key': key, 'x-name': name } = request.headers;
    const isRepeat = requests.some((one) => one.path === path);
    const [body, filler = ''] = (await text(request)).split('\n');
    requests.push({ path, key, name, body, filler });
    if (path !== stall || isRepeat) reply(response, path === refuse ? 422 : 200, filler);
    events.emit('request');
  });
  const paths = () => requests.map(({ path }) => path).join(' ');
  return {
    url,
    requests,
    network,
    paths,
    keyCount: () => new Set(requests.map(({ key }) => key)).size,
    async until(expected) {
      while (paths().length < expected.length) await once(events, 'request');
      assert.equal(paths(), expected);
    },
  };
}

export async function openTab(context, url) {
  const page = await context.newPage();
  await page.goto(url);
  return page;
}

export const hasPhases = (page, phases) => page.waitForFunction(`app.phases() === '${phases}'`);
