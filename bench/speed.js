import { nextMessage, startChild } from './child.js';
import { workloads } from './work.js';

const CONTENDERS = ['orchestra', 'older', 'saga', 'hand', 'listener', 'observable', 'reporting'];
// How the JIT treats a program differs from process to process, so each contender gets several.
const PROCESSES = 7;
const SAMPLES = 21;

export const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * share)];

/** `entrants` has for each name the arguments of `timer.js`, and perhaps another benchmark's URL. */
async function sample(entrants) {
  const samples = {};
  for (let round = 0; round < PROCESSES; round++) {
    const timers = [];
    for (const [contender, args, bench = ''] of entrants) {
      const child = startChild(`${bench}timer.js`, ...args);
      if (await nextMessage(child)) timers.push({ contender, child });
      else child.kill();
    }
    for (let turn = 0; turn < SAMPLES; turn++) {
      for (const { contender, child } of timers) {
        child.send('time');
        (samples[contender] ??= []).push(await nextMessage(child));
      }
      timers.push(timers.shift());
    }
    for (const { child } of timers) child.kill();
  }
  return samples;
}

const mediansOf = (samples) =>
  Object.fromEntries(Object.entries(samples).map(([name, times]) => [name, quantile(times, 0.5)]));

/** Times a workload. Each ratio compares two samples that were taken in the same turn. */
export async function measureSpeed(name) {
  const { title, against } = workloads[name];
  const samples = await sample(CONTENDERS.map((contender) => [contender, [contender, name]]));
  const medians = mediansOf(samples);
  const [fastest] = against.toSorted((a, b) => medians[a] - medians[b]);
  const ratios = [...new Set([against[0], fastest])].map((peer) => {
    const all = samples.orchestra.map((time, turn) => time / samples[peer][turn]);
    const [low, ratio, high] = [0.25, 0.5, 0.75].map((share) => quantile(all, share));
    return { peer, low, ratio, high };
  });
  return { title, medians, ratios };
}

/** The quartiles of our time over that of the package which the benchmark at this URL finds. */
export async function measureBeside(bench, name) {
  const { today, other } = await sample([
    ['today', ['orchestra', name]],
    ['other', ['orchestra', name], bench],
  ]);
  const ratios = today.map((time, turn) => time / other[turn]);
  return [0.25, 0.5, 0.75].map((share) => quantile(ratios, share));
}

/** Our time for an unrelated action, by the number of waiters. */
export async function measureWaiters(sizes) {
  return mediansOf(await sample(sizes.map((size) => [size, ['orchestra', 'waiters', size]])));
}
