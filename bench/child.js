import { fork } from 'node:child_process';
import { cpSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { buildRelease } from '../tests/harness/release.js';

export function startChild(file, ...args) {
  return fork(new URL(file, import.meta.url), args, {
    env: { ...process.env, NODE_ENV: 'production' },
    execArgv: ['--conditions=production', '--expose-gc', '--max-old-space-size=8192'],
  });
}

export function nextMessage(child) {
  return new Promise((resolve, reject) => {
    const fail = (code) => reject(new Error(`${child.spawnargs.join(' ')} exited with ${code}`));
    child.once('exit', fail).once('message', (message) => {
      child.off('exit', fail);
      resolve(message);
    });
  });
}

/** Copies the benchmark into the last release, where the package's name means that. Gives its URL. */
export async function benchOfRelease() {
  const folder = `${await buildRelease()}/bench/`;
  cpSync(import.meta.dirname, folder, { recursive: true });
  return pathToFileURL(folder).href;
}

/** Runs a file of `probes/` in a process of its own, and gives what it reports. */
export const probe = (name, ...args) => probeIn('', name, ...args);

export async function probeIn(bench, name, ...args) {
  const child = startChild(`${bench}probes/${name}.js`, ...args.map(String));
  const report = await nextMessage(child);
  child.kill();
  return report;
}
