import { Frame } from './frame.js';
import type { Prepared } from './plan.js';
import type { Store } from './scope.js';
import type { RequestNote } from './toolkit.js';

export type Next = (action: unknown) => unknown;

export interface StoreApi {
  dispatch(action: never): unknown;
  getState(): unknown;
}

/** What the middleware and `createRun` ask of the code that hears actions, while it is at work. */
export interface Relay {
  /** No action is on its way, or still to be heard. */
  readonly isAtRest: boolean;
  /** Passes an action on, in place of the middleware. */
  pass(action: unknown, next: Next): unknown;
  /** Dispatches for a frame, whose own actions those that follow then are. */
  send(frame: Frame, step: unknown): unknown;
  /** Starts a newly dispatched flow, which stays synchronous whatever is going on around it. */
  open(frame: Frame, step: Prepared): void;
}

/** All that the core knows about one store. */
export class Runtime implements Store {
  dispatch: Next;
  getState: () => unknown;
  /** The parent of every run. It never stops. */
  root: Frame = new Frame(this);
  /** What builders keep for the whole store. */
  slots = new Map<string, unknown>();
  /** How many middlewares run flows on this store. */
  middlewares = 0;

  // The step that is being dispatched, and what came back for it.
  sent: unknown = undefined;
  returned: unknown = undefined;

  // What toolkit.ts has noted of createAsyncThunk's requests, by their ids.
  lastRequest: RequestNote = {};
  begun = new Set<string>();
  aborting = new Map<string, PromiseLike<unknown>>();

  relay: Relay | undefined = undefined;
  /** Set while a woken flow has to let a waiter go first. What it would do next is put here. */
  paused: (() => void)[] | undefined = undefined;
  /** Is told whenever a frame has run its own code, or closed. */
  onProgress: (() => void) | undefined = undefined;

  /** Is told of each frame as it opens. */
  declare observe?: (frame: Frame, step: unknown) => void;
  /** Is told of each frame as it closes. */
  declare observeEnd?: (frame: Frame) => void;
  /** Is told of an error that came too late to be a frame's outcome. Only `onError` sets it. */
  declare lose?: (frame: Frame, error: unknown) => void;
  declare serializeError?: (error: unknown) => unknown;
  declare extra?: unknown;
  declare hasOnError?: boolean;

  constructor(api: StoreApi) {
    this.dispatch = api.dispatch as Next;
    this.getState = api.getState;
  }
}

const runtimes = new WeakMap<StoreApi, Runtime>();

/** Redux gives all the middlewares of a store the same `api`, so they share one runtime. */
export function runtimeOf(api: StoreApi): Runtime {
  if (!runtimes.has(api)) runtimes.set(api, new Runtime(api));
  return runtimes.get(api)!;
}
