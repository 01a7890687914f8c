import { type Fields, ignore, isNativePromise } from '../../core/input/values.js';
import { listen } from '../../core/listen/actionBus.js';
import { planOf } from '../../core/plan/plan.js';
import type { Prepared, Scope } from '../../core/plan/scope.js';

// What Redux Toolkit knows about the requests of one try of a stage, and its result does not say.

interface BaseQueryMeta {
  request?: unknown;
  response?: { status: number };
}

interface RejectedMeta {
  requestStatus?: string;
  arg?: { endpointName?: string };
  baseQueryMeta?: BaseQueryMeta;
}

export class ToolkitRequests {
  /** The stage has returned a createAsyncThunk whose `condition` said no. A flow takes that for a success. */
  isSkipped = false;
  /** For each error that a request of RTK Query has failed with, the `meta` of its base query. */
  private metas = new Map<unknown, BaseQueryMeta | undefined>();

  /** Notes the requests of RTK Query that fail while the try's step runs. */
  listenIn(scope: Scope): void {
    const note = (action: object): void => {
      const { payload, error, meta } = action as { meta?: RejectedMeta } & Fields;
      if (meta?.requestStatus === 'rejected' && meta.arg?.endpointName)
        this.metas.set(payload || error, meta.baseQueryMeta);
    };
    listen(scope, { test: note, hear: ignore });
  }

  /** What to judge an error by, since `transformErrorResponse` may have made anything of it. */
  evidenceFor(error: unknown): unknown {
    const { request, response } = this.metas.get(error) ?? {};
    if (!response) return request ? { status: 'FETCH_ERROR' } : error;
    return response.status >= 300 ? response : error;
  }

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
