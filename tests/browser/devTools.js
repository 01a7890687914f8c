// A Chromium that is driven over its DevTools protocol, since Playwright's own pages cannot be frozen.
import { spawn } from 'node:child_process';
import { on, once } from 'node:events';
import WebSocket from 'ws';
import { chromiumOptions } from '../harness/browser.js';
import { afterTest } from '../harness/suite.js';

async function endpointOf(child) {
  for await (const [text] of on(child.stderr, 'data')) {
    const [endpoint] = /ws:\/\/\S+/.exec(text) ?? [];
    if (endpoint) return endpoint;
  }
}

export async function startOwnChromium(profile) {
  const { executablePath, args } = chromiumOptions();
  const own = [
    '--headless',
    '--disable-gpu',
    '--remote-debugging-port=0',
    `--user-data-dir=${profile}`,
  ];
  if (process.getuid?.() === 0) own.push('--no-sandbox');
  const child = spawn(executablePath, [...args, ...own, 'about:blank'], {
    stdio: ['ignore', 'ignore', 'pipe'],
    detached: true,
  });
  // The whole process group has to go, or some of it still writes while the profile is removed.
  afterTest(() => process.kill(-child.pid, 'SIGKILL') && once(child, 'close'));
  const socket = new WebSocket(await endpointOf(child));
  child.stderr.resume();
  await once(socket, 'open');
  afterTest(() => socket.terminate());

  const answers = [];
  socket.on('message', (text) => {
    const { id, result, error } = JSON.parse(text);
    answers[id]?.(error ? Promise.reject(new Error(error.message)) : result);
  });
  const send = (method, params, sessionId) =>
    new Promise((resolve) =>
      socket.send(JSON.stringify({ id: answers.push(resolve) - 1, method, params, sessionId })),
    );

  async function openTab(url) {
    const { targetId } = await send('Target.createTarget', { url });
    const { sessionId } = await send('Target.attachToTarget', { targetId, flatten: true });
    const evaluate = async (expression) => {
      const params = { expression, awaitPromise: true, returnByValue: true };
      const { result, exceptionDetails } = await send('Runtime.evaluate', params, sessionId);
      if (exceptionDetails) throw new Error(result.description);
      return result.value;
    };
    const until = async (expression) => {
      while (!(await evaluate(expression).catch(() => false)));
    };
    await until('!!globalThis.app');
    const setLifecycle = (state) => send('Page.setWebLifecycleState', { state }, sessionId);
    /** Stops the page's code with no event, as Safari does. Gives the function that lets it go on. */
    async function pause() {
      await send('Debugger.enable', {}, sessionId);
      await send('Debugger.pause', {}, sessionId);
      return () => send('Debugger.disable', {}, sessionId);
    }
    return { evaluate, until, setLifecycle, pause };
  }
  return { openTab };
}
