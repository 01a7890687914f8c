import pLimit from 'p-limit';
import type { Frame } from './frame.js';
import { Status } from './outcome.js';
import type { Prepared } from './plan.js';
import type { Scope, Slot } from './scope.js';
import { startInline, type ToStep } from './start.js';

export { pLimit };

/** Holds the step whose children have to get a slot before they start. */
export const LIMITED: Slot<Scope> = 'limited';

/**
 * Calls `begin` for each index in turn, as the scope's own code, with at most `concurrency` under
 * way. Gives the function that frees a slot, which is to be called when one of them has ended.
 */
export function beginLimited(
  scope: Scope,
  total: number,
  concurrency: number,
  begin: (index: number) => void,
): () => void {
  const limit = pLimit(concurrency);
  // Slots are alike, so a step that ends may free any of them.
  const slots: (() => void)[] = [];
  let queued = 0;

  const beginNext = (index: unknown): void => {
    // Each start queues one more step, so a wide step keeps a short queue, and abort strands none.
    if (queued < total) enqueue();
    (scope as Frame).waits--;
    begin(index as number);
  };
  const takeSlot = (index: number): Promise<void> =>
    new Promise((free) => {
      slots.push(free);
      scope.resume(beginNext, index);
    });
  const enqueue = (): unknown => limit(takeSlot, queued++);

  (scope as Frame).waits += total;
  scope.provide(LIMITED, scope);
  while (queued < concurrency) enqueue();
  return () => slots.pop()!();
}

/** Runs the steps together, and ends the scope with the list of their results. */
export function runParallel(
  scope: Scope,
  steps: Prepared[],
  concurrency = Infinity,
  toStep?: ToStep,
): void {
  const frame = scope as Frame;
  frame.steps = new Array<unknown>((frame.count = steps.length));
  frame.toStep = toStep;
  if (!steps.length) frame.resume(frame.succeed, []);
  else if (concurrency < steps.length) runLimited(frame, steps, concurrency);
  else beginFrom.call(frame, steps, Status.Succeeded, 0);
}

function runLimited(frame: Frame, steps: Prepared[], concurrency: number): void {
  const next: typeof collect = (result, status, index) => {
    free();
    collect.call(frame, result, status, index);
  };
  const free = beginLimited(frame, steps.length, concurrency, (index) =>
    begin(frame, steps[index], next, index),
  );
}

function beginFrom(this: Frame, list: unknown, status: Status, index: number): void {
  const steps = list as Prepared[];
  for (; index < steps.length && !this.status; index++) {
    if (this.store.paused) return this.resume(beginFrom, steps, status, index);
    begin(this, steps[index], collect, index);
  }
}

function begin(frame: Frame, entry: Prepared, next: typeof collect, index: number): void {
  const { toStep } = frame;
  const result = startInline(frame, toStep ? toStep(entry, frame, index) : entry, next, index);
  if (result === frame) return;
  if (frame.store.paused) frame.resume(next, result, Status.Succeeded, index);
  else next.call(frame, result, Status.Succeeded, index);
}

function collect(this: Frame, result: unknown, _: Status, index: number): void {
  this.steps![index] = result;
  if (!--this.count) this.succeed(this.steps);
}
