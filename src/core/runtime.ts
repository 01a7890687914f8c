import type { Frame } from './frame.js';

export type Next = (action: unknown) => unknown;

export interface StoreApi {
  dispatch(action: never): unknown;
  getState(): unknown;
}

/** All that the package knows about one store. Builders add the state that they need. */
export interface Runtime {
  dispatch: Next;
  getState: () => unknown;
  /** How many middlewares run flows on this store. */
  middlewares: number;
  /** Passes an action on, in place of the middleware, while steps listen for actions. */
  relay?: (action: unknown, next: Next) => unknown;
  /** Is told of each frame as it opens. */
  observe?: (frame: Frame, step: unknown) => void;
  /** Is told of each frame once it has closed. */
  observeEnd?: (frame: Frame) => void;
  serializeError?: (error: unknown) => unknown;
  extra?: unknown;
}

const runtimes = new WeakMap<StoreApi, Runtime>();

/** Redux gives all the middlewares of a store the same `api`, so they share one runtime. */
export function runtimeOf(api: StoreApi): Runtime {
  if (!runtimes.has(api)) {
    runtimes.set(api, { dispatch: api.dispatch as Next, getState: api.getState, middlewares: 0 });
  }
  return runtimes.get(api)!;
}
