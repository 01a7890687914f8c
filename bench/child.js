import { fork } from 'node:child_process';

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

/** Runs a file of `probes/` in a process of its own, and gives what it reports. */
export async function probe(name, ...args) {
  const child = startChild(`probes/${name}.js`, ...args.map(String));
  const report = await nextMessage(child);
  child.kill();
  return report;
}
