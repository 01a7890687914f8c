// Measures the outbox on Chromium's IndexedDB and Web Locks, in a profile on disk, and its peers on
// their default, localStorage.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { bundleForPage, chromiumOptions } from '../../tests/harness/browser.js';
import { releaseAlias } from '../../tests/harness/release.js';

const bundle = (alias) =>
  bundleForPage("export * from './bench/outbox/contenders.js';", {
    conditions: ['production'],
    define: { 'process.env.NODE_ENV': '"production"', global: 'globalThis' },
    alias,
  });

/** Each runs in a page of its own, and gives a time in ns, or a list of them. */
const inPage = {
  stored: async ({ openOurs }) => {
    const box = openOurs();
    const times = [];
    while (times.length < 100) times.push(await box.store(1));
    return times;
  },
  drain: async ({ openOurs }, count, latency) => {
    const box = openOurs({ latency });
    await box.store(count);
    return box.drain();
  },
  fill: ({ openOurs }, count) => openOurs().store(count),
  open: ({ openOurs }, count) => openOurs().open(count),
  offline: ({ drainOffline }, count, latency) => drainOffline(count, latency),
  query: ({ drainQuery }, count, latency) => drainQuery(count, latency),
};

/**
 * Gives `use` the function that measures. That takes `'ours'` or `'release'` and a list of
 * `[name, ...args]`, and gives the last one's result. Each list gets an origin with empty storages.
 */
export async function withChromium(use) {
  const scripts = { ours: await bundle() };
  const profile = mkdtempSync(join(tmpdir(), 'orchestra-profile-'));
  const context = await chromium.launchPersistentContext(profile, chromiumOptions());
  async function measure(build, ...steps) {
    scripts[build] ??= await bundle(await releaseAlias('production'));
    const server = createServer((_, response) =>
      response.setHeader('content-type', 'text/html').end(),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    let result;
    for (const [name, ...args] of steps) {
      const page = await context.newPage();
      await page.goto(`http://127.0.0.1:${server.address().port}`);
      await page.addScriptTag({ content: scripts[name === 'fill' ? 'ours' : build] });
      result = await page.evaluate(`(${inPage[name]})(app, ...${JSON.stringify(args)})`);
      await page.close();
    }
    server.close();
    return result;
  }
  try {
    return await use(measure);
  } finally {
    await context.close();
    rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
  }
}
