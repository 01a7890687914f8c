import { nextMessage, startChild } from './child.js';
import { workloads } from './work.js';

const CONTENDERS = ['orchestra', 'older', 'saga', 'hand'];
// How the JIT treats a program differs from process to process, so each contender gets several.
const PROCESSES = 7;
const SAMPLES = 21;

export const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.round((values.length - 1) * share)];

async function sample(name) {
  const samples = {};
  for (let round = 0; round < PROCESSES; round++) {
    const timers = [];
    for (const contender of CONTENDERS) {
      const child = startChild('timer.js', contender, name);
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

/** Times a workload. Each ratio compares two samples that were taken in the same turn. */
export async function measureSpeed(name) {
  const samples = await sample(name);
  const medians = Object.fromEntries(
    Object.entries(samples).map(([contender, times]) => [contender, quantile(times, 0.5)]),
  );
  let { against } = workloads[name];
  if (against === 'peers') against = medians.older < medians.saga ? 'older' : 'saga';
  const ratios = samples.orchestra.map((time, turn) => time / samples[against][turn]);
  const [low, ratio, high] = [0.25, 0.5, 0.75].map((share) => quantile(ratios, share));
  return { ...workloads[name], against, medians, low, ratio, high };
}
