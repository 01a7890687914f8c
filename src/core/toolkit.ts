// What the core has to know of createAsyncThunk and RTK Query. Their promises do not say whether
// they ran, or whose request they stand for. The actions that pass the middleware do.
import { announce } from './bracket.js';
import type { Fields } from './input.js';
import type { Runtime } from './runtime.js';
import type { Scope } from './scope.js';

export interface RequestMeta {
  requestId?: string;
  requestStatus?: string;
  condition?: boolean;
  rejectedWithValue?: boolean;
}

/** One request action. The store keeps only the last, and a step reads on from the one before it. */
export interface RequestNote {
  id?: string;
  next?: RequestNote;
}

/** Is told of each action that has a `meta`, on its way to the reducer. */
export function noteRequest(store: Runtime, meta: RequestMeta): void {
  const { requestId: id, requestStatus } = meta;
  if (!id || !requestStatus) return;
  store.lastRequest = store.lastRequest.next = { id };
  store.aborting.delete(id);
  if (requestStatus === 'pending') store.begun.add(id);
  // `isTurnedDown` still has to learn that this one ran.
  else if (!meta.condition) store.begun.delete(id);
}

/** Whether an action of the request has passed since the note. */
export function hasPassed(id: string, note: RequestNote | undefined): boolean {
  while ((note = note!.next)) if (note.id === id) return true;
  return false;
}

/**
 * Whether this is the action of a createAsyncThunk whose `condition` said no. `meta.condition` alone
 * will not do: it is also set for one that ran, and threw an inner thunk's refusal.
 */
export function isTurnedDown(store: Runtime, action: unknown): boolean {
  const meta = (action as Fields | undefined)?.meta as RequestMeta | undefined;
  if (meta?.requestStatus !== 'rejected' || !meta.condition) return false;
  const { begun } = store;
  const id = meta.requestId!;
  // Other steps may wait for the same promise, and ask in this same turn.
  void Promise.resolve().then(() => begun.delete(id));
  return !begun.has(id);
}

/** The value of a promise, as a result. It throws if the value stands for a failure. */
export function readValue(scope: Scope, value: unknown): unknown {
  const fields = value as (Fields & { meta?: RequestMeta }) | undefined;
  const error = fields?.error;
  if (!error) return value;
  const { type, payload, meta } = fields;
  // What a query resolves with. A mutation's bare `{ error }` cannot be told from data.
  if (fields.isError && fields.status === 'rejected' && fields.requestId) {
    throw announce(scope, error);
  }
  if (type === undefined) return value;
  if (isTurnedDown(scope.store as Runtime, value)) return undefined;
  if (error === true) throw announce(scope, payload === undefined ? value : payload);
  if (meta?.requestStatus) throw announce(scope, meta.rejectedWithValue ? payload : error);
  return value;
}

/**
 * Whether this is the error of a request that its owner has aborted, as `resetApiState` does. The
 * `AbortError` of a `fetch` inside a request has a stack too.
 */
export function isAbortedRequest(error: unknown): boolean {
  const fields = Object(error) as Fields;
  return fields.name === 'AbortError' && Object.keys(fields).join() === 'name,message';
}
