import { type Fields, ignore, isNativePromise } from '../../core/input/values.js';
import { planOf } from '../../core/plan/plan.js';
import type { Prepared } from '../../core/plan/scope.js';

// What Redux Toolkit knows about the requests of one try of a stage, and its result does not say.

export class ToolkitRequests {
  /** The stage has returned a createAsyncThunk whose `condition` said no. A flow takes that for a success. */
  isSkipped = false;

  /** Gives the step to run in place of one that the stage has returned. */
  followStep(step: Prepared): Prepared {
    if (typeof step !== 'function' || planOf(step)) return step;
    // A proxy keeps the thunk's name and fields.
    return new Proxy(step, { apply: (thunk, _, args) => this.followPromise(thunk(...args)) });
  }

  /** Other thenables are left alone, since `then` may send their request a second time. */
  followPromise<T>(promise: T): T {
    const note = (action: unknown): void => {
      const meta = Object(action).meta as Fields | undefined;
      this.isSkipped = meta?.requestStatus === 'rejected' && !!meta.condition;
    };
    if (isNativePromise(promise)) promise.then(note, ignore);
    return promise;
  }
}
