import assert from 'node:assert/strict';
import { JSDOM } from 'jsdom';
import {
  cancelAll,
  createOrchestra,
  delay,
  idle,
  parallel,
  poll,
  queue,
  race,
  retry,
  shield,
  stream,
  task,
  throttle,
  timeout,
  until,
  watch as watchFor,
} from 'redux-orchestra';
import { createTrace } from 'redux-orchestra/trace';
import { thunk } from 'redux-thunk';
import { act, createStore, useClock, watch } from '../harness/store.js';
import { suite } from '../harness/suite.js';

const test = suite('createTrace');

async function record(steps, options) {
  const clock = useClock();
  const trace = createTrace(options);
  const store = createStore({ middleware: [createOrchestra({ observer: trace.observer }), thunk] });
  for (const step of steps) watch(store.dispatch(step));
  await clock.tick(1000);
  return trace;
}

const save = () => new Promise((_, reject) => setTimeout(reject, 50, new Error('503')));
const busy = () =>
  parallel([
    queue('api', delay(100)),
    queue('api', retry(save, { attempts: 2, delay: 100 })),
    delay(900),
  ]);

test('toText shows overlap, waiting, retries, the failure and what it aborted', async () => {
  const { toText } = await record([busy()]);
  assert.deepEqual(toText().split('\n'), [
    'parallel             │××××××××××××××××××××××××××××××│  300 ms  failed',
    '  queue api          │██████████                    │  100 ms',
    '    delay 100 ms     │██████████                    │  100 ms',
    '  queue api          │××××××××××××××××××××××××××××××│  300 ms  failed',
    '    retry            │··········××××××××××××××××××××│  200 ms  failed, waited 100 ms',
    '      save           │          ×××××               │   50 ms  attempt 1, FAILED: 503',
    '      backoff 100 ms │               ██████████     │  100 ms',
    '      save           │                         ×××××│   50 ms  attempt 2, FAILED: 503',
    '  delay 900 ms       │░░░░░░░░░░░░░░░░░░░░░░░░░░░░░░│  300 ms  aborted: save failed',
  ]);
});

test('a timeout is the reason of what it aborts, and a live step shows as running', async () => {
  const { toText, spans } = await record([timeout(100, delay(200)), delay(5000)]);
  assert.match(
    toText(),
    /FAILED: Timed out.*\n.*aborted: Timed out after 100 ms\n.*1000 ms {2}running$/,
  );
  assert.equal(toText(spans.filter(({ rootId }) => rootId === 3)).split('\n').length, 1);
});

test('toChromeTrace gives complete events that nest on each thread', async () => {
  const { traceEvents } = JSON.parse(
    (await record([busy(), [[delay(10), delay(20)], delay(5)]])).toChromeTrace(),
  );
  assert.equal(traceEvents.length, 15);
  const wait = traceEvents.find(({ cat }) => cat === 'wait');
  assert.deepEqual([wait.ph, wait.ts, wait.dur], ['X', 0, 100_000]);
  assert.deepEqual(
    traceEvents.filter(({ name }) => name === 'save').map(({ args }) => args.attempt),
    [1, 2],
  );
  for (const [index, outer] of traceEvents.entries()) {
    for (const inner of traceEvents.slice(index + 1).filter(({ tid }) => tid === outer.tid)) {
      const end = outer.ts + outer.dur;
      assert.ok(
        inner.ts >= end || inner.ts + inner.dur <= end,
        `${inner.name} crosses ${outer.name}`,
      );
    }
  }
});

test('labels and errors stay text, in the picture and in the terminal', async () => {
  const label = '</text><script>"&\u001b[2J\n\ud800';
  const trace = await record([[act(label), () => Promise.reject(new Error('<img src=x>'))]]);
  const { document } = new JSDOM(trace.toSvg(), { contentType: 'image/svg+xml' }).window;
  assert.equal(document.querySelector('script, img'), null);
  assert.deepEqual(
    [...document.querySelectorAll('title')].map((title) => title.textContent),
    ['sequence failed', '</text><script>"&\\u001b[2J\\u000a\\ud800', 'thunk FAILED: <img src=x>'],
  );
  assert.deepEqual(
    [trace.toText().split('\n').length, trace.toText().includes('\u001b')],
    [3, false],
  );
});

test('toSvg draws a bar for each step and each wait, and any error can be shown', async () => {
  const cyclic = {};
  cyclic.self = cyclic;
  const trace = await record([busy(), [() => Promise.reject(cyclic)]]);
  const { document } = new JSDOM(trace.toSvg(), { contentType: 'image/svg+xml' }).window;
  assert.equal(document.querySelectorAll('g rect').length, trace.spans.length + 1);
  assert.match(trace.toText(), /FAILED: a value that cannot be shown/);
});

test('limit bounds the spans, and those whose parent has gone are still shown', async () => {
  const trace = await record([Array.from({ length: 50 }, (_, index) => act(`a${index}`))], {
    limit: 3,
  });
  assert.deepEqual(
    trace.spans.map(({ label }) => label),
    ['a47', 'a48', 'a49'],
  );
  assert.equal(trace.toText().split('\n').length, 3);
  assert.throws(() => createTrace({ limit: 0 }), /options\.limit/);
});

test('an empty trace gives empty output', () => {
  const trace = createTrace();
  assert.deepEqual([trace.toText(), JSON.parse(trace.toChromeTrace()).traceEvents], ['', []]);
  assert.doesNotMatch(trace.toSvg(), /NaN|Infinity/);
});

test('long-lived steps show with their labels, and what they start shows below them', async () => {
  const ticks = ({ emit, end }) => (emit('tick'), end());
  const ready = (state) => state.count;
  const { spans } = await record([
    watchFor('tick', () => shield(act('tock'))),
    [stream(ticks, (type) => act(type)), until(ready), poll(10, act('ask'), { until: () => true })],
    task(({ defer }) => defer(() => act('tidy'))),
    throttle('k', 10, null),
    throttle('k', 10, act('last'), { trailing: true }),
    [race({ first: idle() }), cancelAll()],
  ]);
  const name = (span) => `${span.kind} ${span.label}`.trim();
  const pathOf = (span) =>
    span ? [...pathOf(spans.find(({ id }) => id === span.parentId)), name(span)] : [];
  const leaves = spans.filter(({ id }) => !spans.some(({ parentId }) => parentId === id));
  assert.deepEqual(
    leaves.map((span) => pathOf(span).join(' > ')),
    [
      'sequence > stream ticks > action tick',
      'watch tick > shield > action tock',
      'sequence > until ready',
      'sequence > poll 10 ms > action ask',
      'task > cleanup > action tidy',
      'throttle k',
      'sequence > race > idle',
      'throttle k > action last',
      'sequence > cancelAll',
    ],
  );
});

test.run();
