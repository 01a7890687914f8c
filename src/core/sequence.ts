import type { Frame } from './frame.js';
import { Status } from './outcome.js';
import { planOf, type Prepared } from './plan.js';
import type { Scope } from './scope.js';
import { startInline, type ToStep } from './start.js';

/** With an observer, this many replaced steps stay open, so that a trace shows them as written. */
const OBSERVED_TAILS = 4;

/** Runs the steps in order, and ends the scope with the last one's result. */
export function runSequence(scope: Scope, steps: Prepared[], toStep?: ToStep): void {
  const frame = scope as Frame;
  frame.steps = steps;
  frame.toStep = toStep;
  advance.call(frame, undefined, Status.Succeeded);
}

function advance(this: Frame, result: unknown, status: Status): void {
  if (status === Status.Replaced) {
    this.steps = [result];
    this.count = 0;
    this.toStep = undefined;
  }
  const { toStep, store } = this;
  const steps = this.steps!;
  while (!this.status && store.paused === undefined) {
    if (this.count === steps.length) return this.succeed(result);
    const index = this.count++;
    const step = toStep !== undefined ? toStep(steps[index], this, index) : steps[index];
    if (this.count === steps.length && planOf(step)) {
      // The last step takes the sequence's place. Of sequences that end in one another only the
      // outermost stays, and runs the others' last steps, so recursion needs constant memory.
      const tail = this.next === advance ? this.parent!.tail : 0;
      if (tail > (store.observe ? OBSERVED_TAILS : 0) && !this.cleanups) {
        return this.end(Status.Replaced, step);
      }
      this.tail = tail + 1;
    }
    result = startInline(this, step, advance, index);
    if (result === this) return;
  }
  this.resume(advance, result);
}
