import assert from 'node:assert/strict';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { suite } from '../harness/suite.js';

const test = suite('a bare realm');

/** All that React Native's AbortController has. */
class MinimalController {
  signal = { aborted: false };
  abort() {
    this.signal.aborted = true;
  }
}

test('guarantee 12: it needs only Promise, timers and a minimal AbortController', async () => {
  const contents = `
    import { applyMiddleware, legacy_createStore } from 'redux';
    import * as o from './dist/esm/index.js';
    const { dispatch } = legacy_createStore(() => 0, applyMiddleware(o.orchestra));
    let signal;
    const stalled = o.task((context) => new Promise(() => (signal = context.signal)));
    const flow = o.createFlow('flow', () => o.queue('k', o.retry(o.timeout(0, stalled), { delay: 0 })));
    dispatch(o.settled([flow(), o.latest('k', o.delay(0))], { concurrency: 1 }))
      .then(([first, second]) => done([first.reason.name, second.status, signal.aborted].join()));`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    write: false,
    define: { 'process.env.NODE_ENV': '"production"' },
  });
  const outcome = new Promise((done) =>
    runInNewContext(outputFiles[0].text, {
      done,
      setTimeout,
      clearTimeout,
      AbortController: MinimalController,
    }),
  );
  assert.equal(await outcome, 'TimeoutError,fulfilled,true');
});

test.run();
