import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run } from '../harness/run.js';

export const SLOW = { seconds: 600 };

/** Holds the apps, outside the checkout, so that they find none of its packages. */
export const folder = mkdtempSync(join(tmpdir(), 'orchestra-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

let packed;

/** Packs the checkout once, and gives the tarball's path. */
export function pack() {
  return (packed ??= run('npm', ['pack', '--json', '--pack-destination', folder]).then((printed) =>
    join(folder, JSON.parse(printed)[0].filename),
  ));
}

/** Makes an app with a plain `npm install` of the packages, and then of ours. It gives its folder. */
export async function createApp(name, packages, { source, type = 'module' } = {}) {
  const cwd = join(folder, name);
  mkdirSync(cwd);
  cpSync('tests/package/fixtures', cwd, { recursive: true });
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ name, private: true, type }));
  const install = (...names) =>
    run(
      'npm',
      ['install', '--prefer-offline', '--no-audit', '--no-fund', '--save-exact', ...names],
      { cwd },
    );
  await install(...packages);
  await install(source ?? (await pack()));
  return cwd;
}
