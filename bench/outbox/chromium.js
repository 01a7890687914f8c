// Measures the outbox on Chromium's IndexedDB and Web Locks, in a profile on disk, and redux-offline
// on its default, localStorage.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { bundleForPage, chromiumOptions } from '../../tests/harness/browser.js';

export async function measureInChromium() {
  const content = await bundleForPage("export * from './bench/outbox/contenders.js';", {
    conditions: ['production'],
    define: { 'process.env.NODE_ENV': '"production"', global: 'globalThis' },
  });
  const server = createServer((_, response) =>
    response.setHeader('content-type', 'text/html').end(),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const profile = mkdtempSync(join(tmpdir(), 'orchestra-profile-'));
  const context = await chromium.launchPersistentContext(profile, chromiumOptions());
  try {
    const page = await context.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}`);
    await page.addScriptTag({ content });
    return await page.evaluate(async () => {
      const { openOurs, drainOffline } = globalThis.app;
      const times = { stored: [], ours: [], offline: [] };
      for (let round = 0; round < 3; round++) {
        const box = openOurs();
        for (let count = 0; count < 100; count++) times.stored.push(await box.store(1));
        await box.store(900);
        times.ours.push(await box.drain());
        await box.close();
        times.offline.push(await drainOffline(1000));
      }
      return times;
    });
  } finally {
    await context.close();
    server.close();
    rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
  }
}
