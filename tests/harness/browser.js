import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { build } from 'esbuild';

/** The options for Playwright to start the machine's own Chromium. */
export function chromiumOptions() {
  const executablePath =
    process.env.CHROMIUM ??
    process.env.PATH.split(delimiter)
      .flatMap((folder) =>
        ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
      )
      .find(existsSync);
  assert.ok(executablePath, 'Install Chromium, or set CHROMIUM to its path');
  const args = [
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--disable-quic',
    '--no-first-run',
  ];
  return { executablePath, args };
}

/** Bundles a module with the built package. Its exports are in the page's global `app`. */
export async function bundleForPage(contents, options) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: process.cwd() },
    bundle: true,
    globalName: 'app',
    tsconfigRaw: {},
    // The package's `sideEffects: false` does not hold for the tests.
    ignoreAnnotations: true,
    write: false,
    ...options,
  });
  return outputFiles[0].text;
}
