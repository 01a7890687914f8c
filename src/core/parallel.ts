import pLimit from 'p-limit';
import type { Frame } from './frame.js';
import { Status } from './outcome.js';
import type { Prepared } from './plan.js';
import { start, type ToStep } from './start.js';

export { pLimit };

/** Starts the steps in index order, at most `concurrency` at once. Set `onChild` first. */
export function startAll(
  frame: Frame,
  steps: Prepared[],
  concurrency = Infinity,
  toStep?: ToStep,
): void {
  if (concurrency < steps.length) return startLimited(frame, steps, concurrency, toStep);
  for (let index = 0; index < steps.length && !frame.status; index++) {
    start(toStep ? toStep(steps[index], frame, index) : steps[index], frame, index);
  }
}

function startLimited(frame: Frame, steps: Prepared[], concurrency: number, toStep?: ToStep): void {
  const limit = pLimit(concurrency);
  const onChild = frame.onChild!;
  // Slots are alike, so a step that ends may free any of them.
  const slots: (() => void)[] = [];
  let queued = 0;

  const begin = (_: Frame, index: number): void => {
    // Each start queues one more step, so a wide step keeps a short queue, and abort strands none.
    if (queued < steps.length) enqueue();
    start(toStep ? toStep(steps[index], frame, index) : steps[index], frame, index);
  };
  const takeSlot = (index: number): Promise<void> =>
    new Promise((free) => {
      slots.push(free);
      frame.resume(begin, index);
    });
  const enqueue = (): unknown => limit(takeSlot, queued++);

  frame.limited = true;
  frame.onChild = (status, value, index) => {
    slots.pop()!();
    onChild.call(frame, status, value, index);
  };
  while (queued < concurrency) enqueue();
}

export function runParallel(
  frame: Frame,
  steps: Prepared[],
  concurrency?: number,
  toStep?: ToStep,
): void {
  frame.results = new Array<unknown>(steps.length);
  frame.onChild = collect;
  if (steps.length) startAll(frame, steps, concurrency, toStep);
  else frame.end(Status.Succeeded, frame.results);
}

function collect(this: Frame, status: Status, value: unknown, index: number): void {
  if (status !== Status.Succeeded) return this.end(status, value);
  const results = this.results as unknown[];
  results[index] = value;
  if (++this.count === results.length) this.end(status, results);
}

declare module './frame.js' {
  interface Frame {
    /** Its children wait for a slot before they start. */
    limited?: boolean;
  }
}
