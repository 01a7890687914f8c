import type { Frame } from './frame.js';
import { Status } from './outcome.js';
import { planOf, type Prepared } from './plan.js';
import { startInline, type ToStep } from './start.js';

/** With an observer, this many replaced steps stay open, so that a trace shows them as written. */
const OBSERVED_TAILS = 4;

export function runSequence(frame: Frame, steps: Prepared[], toStep?: ToStep): void {
  frame.steps = steps;
  frame.toStep = toStep;
  frame.onChild = advance;
  advance.call(frame, Status.Succeeded, undefined);
}

function advance(this: Frame, status: Status, value: unknown): void {
  if (status === Status.Replaced) {
    this.steps = [value];
    this.count = 0;
    this.toStep = undefined;
  } else if (status !== Status.Succeeded) {
    return this.end(status, value);
  }
  this.results = value;
  // A step that ends while the loop is on the stack only adds a turn, so the stack never grows.
  if (this.turns++) return;
  do runUntilWaiting(this);
  while (--this.turns);
}

function runUntilWaiting(frame: Frame): void {
  const { toStep } = frame;
  const steps = frame.steps!;
  let result = frame.results;
  while (frame.count < steps.length) {
    if (frame.status) return;
    const index = frame.count++;
    const step = toStep ? toStep(steps[index], frame, index) : steps[index];
    if (frame.count === steps.length && planOf(step)) {
      // The last step takes the sequence's place. Of sequences that end in one another only the
      // outermost stays, and runs the others' last steps, so recursion needs constant memory.
      const tail = frame.parent?.tail ?? 0;
      if (tail > (frame.runtime.observe ? OBSERVED_TAILS : 0) && !frame.onClose) {
        return frame.end(Status.Replaced, step);
      }
      frame.tail = tail + 1;
    }
    result = startInline(step, frame, index);
    if (result === frame) return;
  }
  frame.end(Status.Succeeded, result);
}
