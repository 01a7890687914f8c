import { execFile } from 'node:child_process';

/** Runs a command and gives what it printed. If it fails, that is the error's message. */
export const run = (command, args, options) =>
  new Promise((resolve, reject) =>
    execFile(command, args, { maxBuffer: 1e8, ...options }, (error, stdout, stderr) =>
      error
        ? reject(new Error(`${command} ${args.join(' ')}\n${stdout}${stderr}`))
        : resolve(stdout),
    ),
  );

export const node = (args, options) => run(process.execPath, args, options);

export const tsc = (args, options) => node(['node_modules/typescript/bin/tsc', ...args], options);

/** The oldest TypeScript that the README promises. As a dependency it would take over `tsc`. */
export const oldestTsc = (args, options) =>
  run(
    'npx',
    ['--yes', '--prefer-offline', '--package', 'typescript@5.0.4', '--', 'tsc', ...args],
    options,
  );
