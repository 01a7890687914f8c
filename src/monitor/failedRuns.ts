// Finds the run whose rejection an `async` thunk has passed on. A rejection does not say where it
// comes from, so this goes by the error, and by whether the thunk can have dispatched the run.
import { takesDispatch } from '../core/input/values.js';
import type { Frame } from '../core/runtime/frame.js';
import type { FrameNote, NamedLeaf } from './stepMonitor.js';

/** How many are kept of the runs that have failed with what is no object. */
const KEPT = 20;

export class FailedRuns {
  private byError = new WeakMap<object, Frame>();
  private others: Frame[] = [];

  add(run: Frame): void {
    const { value } = run;
    if (Object(value) === value) this.byError.set(value as object, run);
    else this.others = [run, ...this.others.slice(0, KEPT)];
  }

  behind(thunk: NamedLeaf, error: unknown): Frame | undefined {
    const run =
      this.byError.get(error as object) ?? this.others.find(({ value }) => value === error);
    if (!run) return undefined;
    const { number } = run.note as FrameNote;
    return number > thunk.openedBefore && (takesDispatch(thunk.step) || number <= thunk.openedAfter)
      ? run
      : undefined;
  }
}
