import pLimit from 'p-limit';
import type { Code, Frame } from './frame.js';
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
  else begin(frame, steps, collect, 0, steps.length);
}

function runLimited(frame: Frame, steps: Prepared[], concurrency: number): void {
  const next: Code = (result, _, index) => {
    free();
    keep(frame, result, index);
  };
  const free = beginLimited(frame, steps.length, concurrency, (index) =>
    begin(frame, steps, next, index, index + 1),
  );
}

/** Starts the steps from `index` up to `end`. */
function begin(frame: Frame, steps: Prepared[], next: Code, index: number, end: number): void {
  const { toStep, store } = frame;
  for (; index < end && !frame.status; index++) {
    if (store.paused !== undefined) {
      return frame.resume(begin.bind(null, frame, steps, next, index, end));
    }
    const step = toStep !== undefined ? toStep(steps[index], frame, index) : steps[index];
    const result = startInline(frame, step, next, index);
    if (result !== frame) deliver(frame, next, result, index);
  }
}

/**
 * Gives a frame the result of a step that had none of its own. A parallel step only keeps the result
 * and starts nothing, so it needs no guard against re-entrancy.
 */
export function deliver(frame: Frame, next: Code, result: unknown, index: number): void {
  const { store } = frame;
  if (next !== collect || frame.status || store.paused !== undefined) {
    return frame.resume(next, result, Status.Succeeded, index);
  }
  keep(frame, result, index);
  store.onProgress?.();
}

function collect(this: Frame, result: unknown, _: Status, index: number): void {
  keep(this, result, index);
}

function keep(frame: Frame, result: unknown, index: number): void {
  frame.steps![index] = result;
  if (!--frame.count) frame.succeed(frame.steps);
}
