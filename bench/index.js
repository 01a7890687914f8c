// Prints the tables of docs/performance.md. Arguments choose sections, or workloads of `speed`.
// With --chart it also draws docs/performance.svg.
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { drawChart } from './chart.js';
import { probe } from './child.js';
import { bundle, imports } from './size.js';
import { measureSpeed, quantile } from './speed.js';
import { workloads } from './work.js';

const NAMES = {
  orchestra: 'orchestra',
  older: 'the older pair',
  saga: 'redux-saga',
  hand: 'by hand',
};
const chosen = process.argv.slice(2).filter((argument) => argument !== '--chart');

const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const head = (...cells) => [cells, cells.map(() => '---')].forEach((line) => row(...line));
const whole = (number) => Math.round(number).toLocaleString('en');
const median = (values) => quantile(values, 0.5);

function time(ns) {
  if (ns === undefined) return '';
  if (ns < 1e3) return `${whole(ns)} ns`;
  return ns < 1e6 ? `${(ns / 1e3).toFixed(1)} µs` : `${(ns / 1e6).toFixed(1)} ms`;
}

const sections = {
  async speed(names = Object.keys(workloads)) {
    head('Workload', 'Ratio (spread)', 'Against', 'Target', ...Object.values(NAMES));
    const results = [];
    for (const name of names) {
      const result = await measureSpeed(name);
      const { title, medians, against, ratio, low, high, target } = result;
      const verdict = target
        ? `${target}, ${Number(ratio.toFixed(2)) <= target ? 'met' : 'missed'}`
        : '';
      const spread = `${ratio.toFixed(2)} (${low.toFixed(2)}–${high.toFixed(2)})`;
      row(
        title,
        spread,
        NAMES[against],
        verdict,
        ...Object.keys(NAMES).map((who) => time(medians[who])),
      );
      results.push(result);
    }
    if (process.argv.includes('--chart'))
      writeFileSync('docs/performance.svg', drawChart(results, NAMES));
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
      const [low, ratio, high] = [0.25, 0.5, 0.75].map((share) =>
        quantile(ratios, share).toFixed(2),
      );
      row(
        shape,
        ...both('time').map(time),
        `${ratio} (${low}–${high})`,
        ...both('bytes').map(whole),
      );
    }
  },

  async memory() {
    head('Heap', 'Bytes');
    for (const who of ['orchestra', 'saga'])
      row(`A waiting run in ${NAMES[who]}`, whole(await probe('waiting', who)));
    row('Growth after a million finished runs', whole(await probe('leak', 'finished')));
    row('Growth after a million aborted runs', whole(await probe('leak', 'aborted')));
    row('Growth after a million rounds of one live run', whole(await probe('leak', 'rounds')));
  },

  async status() {
    head('Keys', 'One status update');
    for (const keys of [10, 10_000]) {
      const times = [];
      while (times.length < 5) times.push(await probe('status', keys));
      row(whole(keys), time(median(times)));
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
};

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const name of chosen.length ? chosen : Object.keys(sections)) {
  console.log();
  if (name in workloads) await sections.speed([name]);
  else if (name in sections) await sections[name]();
  else
    throw new Error(
      `"${name}" is none of: ${Object.keys({ ...sections, ...workloads }).join(', ')}`,
    );
}
