// Prints the tables of docs/performance.md. Arguments choose sections, or workloads of `speed`.
// With --chart it also draws docs/performance.svg.
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { drawChart } from './chart.js';
import { benchOfRelease, probe, probeIn } from './child.js';
import { countInstantiations, styles } from './compiler.js';
import { withChromium } from './outbox/chromium.js';
import { bundle, imports } from './size.js';
import { measureBeside, measureSpeed, measureWaiters, quantile } from './speed.js';
import { workloads } from './work.js';

const NAMES = {
  orchestra: 'orchestra',
  older: 'the older pair',
  saga: 'redux-saga',
  hand: 'by hand',
  listener: 'the listener middleware',
  reporting: 'ours with onError',
  observable: 'redux-observable',
};
const CROWDS = {
  shared: 'Abort the callers of one `shared`',
  sharedKept: 'The same, while one more caller stays',
  sharedNested: 'The same, with as many callers of another `shared` inside',
  idle: '`idle()` beside steps that end one by one',
  idleRuns: '`idle()` beside runs that end one by one, and as many watchers',
  idleChain: 'Three `idle()` beside a chain of runs, and as many watchers',
  cancelAll: '`cancelAll()` over shields that end one by one',
  cancelAllSpared: "The same, where each has set off a watcher's step",
  burst: 'A burst of actions, each answered with an `abortOn` step',
  burstOwnType: 'The same, where the next action aborts the step',
  inboxKept: 'An inbox that keeps them all',
  inboxWaiting: 'An inbox with as many waiting `next` steps',
  chromeTrace: '`toChromeTrace()` of parallel spans',
  traceLimit: 'A trace that keeps half of its steps',
};
const chosen = process.argv.slice(2).filter((argument) => argument !== '--chart');

const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const head = (...cells) => [cells, cells.map(() => '---')].forEach((line) => row(...line));
const whole = (number) => Math.round(number).toLocaleString('en');
const share = (ratio) => ratio.toFixed(ratio < 0.01 ? 3 : 2);
const median = (values) => quantile(values, 0.5);

/** The median of five processes. */
async function medianOf(...args) {
  const samples = [];
  while (samples.length < 5) samples.push(await probe(...args));
  return median(samples);
}

function time(ns) {
  if (ns < 1e3) return `${whole(ns)} ns`;
  return ns < 1e6 ? `${(ns / 1e3).toFixed(1)} µs` : `${(ns / 1e6).toFixed(1)} ms`;
}

const IN_CHROMIUM = [
  ['Drain 1,000 stored jobs', ['drain', 1000]],
  ['Open with 1,000 stored jobs', ['fill', 1000], ['open', 1000]],
  ['Open with 10,000 stored jobs', ['fill', 10_000], ['open', 10_000]],
];

/** The medians of five rounds, in which the contenders alternate. */
async function compareIn(measure, contenders) {
  const samples = contenders.map(() => []);
  for (let round = 0; round < 5; round++)
    for (const [index, one] of contenders.entries()) samples[index].push(await measure(...one));
  return samples.map(median);
}

async function showStoring(measure, titles) {
  head('From dispatch to stored', 'Median', '95th percentile');
  const times = {};
  for (let round = 0; round < 3; round++)
    for (const build in titles) (times[build] ??= []).push(...(await measure(build, ['stored'])));
  for (const [build, all] of Object.entries(times))
    row(titles[build], time(median(all)), time(quantile(all, 0.95)));
}

const sections = {
  async speed(names = Object.keys(workloads)) {
    head('Workload', 'Ours', 'Ratio (spread)', 'The others');
    const results = [];
    for (const name of names) {
      const result = await measureSpeed(name);
      const { orchestra, ...others } = result.medians;
      const ratios = result.ratios.map(
        ({ peer, ratio, low, high }) =>
          `${share(ratio)} (${share(low)}–${share(high)}) × ${NAMES[peer]}`,
      );
      const times = Object.entries(others).map(([who, ns]) => `${NAMES[who]} ${time(ns)}`);
      row(result.title, time(orchestra), ratios.join('; '), times.sort().join(', '));
      results.push(result);
    }
    if (process.argv.includes('--chart'))
      writeFileSync('docs/performance.svg', drawChart(results, NAMES));
  },

  async flat() {
    head('Waiting steps', 'An unrelated action');
    for (const [size, ns] of Object.entries(await measureWaiters([10, 1000, 100_000])))
      row(whole(size), time(ns));
  },

  async growth() {
    head(
      'Flow',
      'Time for a step: 100,000',
      '1,000,000',
      'Ratio (spread)',
      'Bytes for a step: 100,000',
      '1,000,000',
    );
    for (const shape of ['sequence', 'parallel', 'limited', 'abort']) {
      const pairs = [];
      while (pairs.length < 9)
        pairs.push([await probe('growth', shape, 1e5), await probe('growth', shape, 1e6)]);
      const both = (field) => [0, 1].map((side) => median(pairs.map((pair) => pair[side][field])));
      const ratios = pairs.map(([small, large]) => large.time / small.time);
      const [low, ratio, high] = [0.25, 0.5, 0.75].map((part) => share(quantile(ratios, part)));
      row(
        shape,
        ...both('time').map(time),
        `${ratio} (${low}–${high})`,
        ...both('bytes').map(whole),
      );
    }
  },

  async crowds() {
    const sizes = [1e4, 1e5];
    head('Work', ...sizes.map(whole), 'Ratio');
    for (const [name, title] of Object.entries(CROWDS)) {
      const times = [];
      for (const size of sizes) times.push(await medianOf('crowds', name, size));
      row(title, ...times.map(time), (times[1] / times[0]).toFixed(1));
    }
  },

  async memory() {
    head('Heap', 'Bytes');
    for (const who of ['orchestra', 'saga'])
      row(`A waiting run in ${NAMES[who]}`, whole(await probe('waiting', who)));
    for (const who of ['orchestra', 'saga'])
      row(`An idle watcher in ${NAMES[who]}`, whole(await probe('watching', who)));
    for (const [mode, what] of Object.entries({
      task: 'a task',
      call: 'a `call`',
      hand: '`Promise.race`',
    }))
      row(
        `Kept by a pending promise for ${what} that has lost`,
        whole(await probe('pending', mode)),
      );
    for (const [mode, what] of Object.entries({
      finished: 'finished runs',
      aborted: 'aborted runs',
      rounds: 'rounds of one recursive run',
      watched: 'watched actions',
      streamed: 'streamed values',
      polled: 'polls',
      queued: 'steps aborted in a blocked queue',
      successors: 'callers aborted behind the cleanup of a `shared`',
      besideIdle: 'runs beside a waiting `idle()`',
      refused: 'createAsyncThunks that rethrow a refusal',
    }))
      row(`Growth after a million ${what}`, whole(await probe('leak', mode)));
  },

  async status() {
    head('Keys', 'One status update');
    for (const keys of [10, 1000, 10_000, 100_000])
      row(whole(keys), time(await medianOf('status', keys)));
  },

  async outbox() {
    head('Store and drain', '1,000 jobs', '10,000 jobs', 'Ratio');
    for (const [mode, title] of Object.entries({
      cycle: 'Plain jobs',
      chain: 'Each needs the id of the one before',
      merged: 'All are merged',
      subscribed: 'With a subscriber to `selectPending`',
    })) {
      const [small, large] = [
        await medianOf('outbox', mode, 1000),
        await medianOf('outbox', mode, 10_000),
      ];
      row(title, time(small), time(large), (large / small).toFixed(1));
    }
    console.log(
      `\nHeap growth over 100,000 finished jobs: ${whole(await probe('outbox', 'leak', 1e5))} B`,
    );
  },

  outboxInChromium: () =>
    withChromium(async (measure) => {
      const compare = (...contenders) => compareIn(measure, contenders);
      head('In Chromium', 'Time');
      for (const [title, ...steps] of IN_CHROMIUM)
        row(title, time((await compare(['ours', ...steps]))[0]));
      console.log();
      head('Drain in Chromium', 'Ours', 'redux-offline', 'TanStack Query');
      for (const [count, latency] of [
        [1000, 0],
        [200, 20],
      ]) {
        const contenders = ['drain', 'offline', 'query'].map((name) => [
          'ours',
          [name, count, latency],
        ]);
        row(
          `${whole(count)} jobs, ${latency} ms of latency`,
          ...(await compare(...contenders)).map(time),
        );
      }
      console.log(
        `\nDrain 10,000 stored jobs, once: ${time(await measure('ours', ['drain', 10_000]))}`,
      );
      await showStoring(measure, { ours: 'Ours' });
    }),

  async query() {
    head('Offline', '50 writes', '500 writes', 'Ratio');
    for (const [mode, title] of Object.entries({
      queue: 'Queue them, one after another',
      reload: 'From a reload to the first list',
    })) {
      const [few, many] = [await medianOf('query', mode, 50), await medianOf('query', mode, 500)];
      row(title, time(few), time(many), (many / few).toFixed(1));
    }
    console.log();
    head('Online', 'With the entry', 'Plain RTK Query');
    for (const [mode, title] of Object.entries({ read: 'Read 200 rows', write: 'Edit a row' }))
      row(
        title,
        time(await medianOf('query', mode, 'ours')),
        time(await medianOf('query', mode, 'plain')),
      );
  },

  async compiler() {
    head('200 flows', 'Instantiations', 'Ratio');
    let plain;
    for (const style in styles) {
      const count = await countInstantiations(style);
      row(style, whole(count), share(count / (plain ??= count)));
    }
  },

  async commits() {
    head('A flow of 10 plain actions', 'React commits');
    for (const who of ['orchestra', 'older']) row(NAMES[who], await probe('commits', who));
  },

  async size() {
    head('Import', 'Bytes');
    for (const [name, contents] of Object.entries(imports))
      row(name, whole((await bundle(contents)).bytes));
  },

  async apps() {
    const { measureApps } = await import('./apps.js');
    head('Bundler', 'The app alone', 'orchestra adds', 'redux-saga adds');
    for await (const [title, { none, orchestra, saga }] of measureApps())
      row(title, ...[none, orchestra - none, saga - none].map(whole));
  },
};

/** These compare with the last release, and only run when they are named. */
const checks = {
  async release() {
    const bench = await benchOfRelease();
    head('Over the time of the last release', 'Ratio (spread)');
    const show = (title, [low, ratio, high]) =>
      row(title, `${share(ratio)} (${share(low)}–${share(high)})`);
    for (const [name, { title }] of Object.entries(workloads))
      show(title, await measureBeside(bench, name));
    for (const [name, title] of Object.entries(CROWDS)) {
      const ratios = [];
      while (ratios.length < 5)
        ratios.push(
          (await probe('crowds', name, 1e4)) / (await probeIn(bench, 'crowds', name, 1e4)),
        );
      show(
        title,
        [0.25, 0.5, 0.75].map((part) => quantile(ratios, part)),
      );
    }
  },

  outboxRelease: () =>
    withChromium(async (measure) => {
      head('In Chromium', 'Ours', 'The last release', 'Ratio');
      for (const [title, ...steps] of IN_CHROMIUM) {
        const [ours, release] = await compareIn(measure, [
          ['ours', ...steps],
          ['release', ...steps],
        ]);
        row(title, time(ours), time(release), share(ours / release));
      }
      console.log();
      await showStoring(measure, { ours: 'Ours', release: 'The last release' });
    }),
};

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const name of chosen.length ? chosen : Object.keys(sections)) {
  console.log();
  if (name in workloads) await sections.speed([name]);
  else if (name in sections) await sections[name]();
  else if (name in checks) await checks[name]();
  else
    throw new Error(
      `"${name}" is none of: ${Object.keys({ ...sections, ...checks, ...workloads }).join(', ')}`,
    );
}
