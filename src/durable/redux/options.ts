import { checkDelay, type RetryOptions } from '../../builders/errors/retry.js';
import {
  checkBoolean,
  checkCount,
  checkFunction,
  checkOptions,
  refuse,
} from '../../core/input/checks.js';
import type { RegisteredState } from '../../core/types/register.js';
import { flowKeyOf } from '../format/keys.js';
import type { Decide, Definition, Settings } from '../model/contracts.js';
import { Deadline } from '../storage/deadline.js';
import { checkStorage, type OutboxStorage } from '../storage/stringStorage.js';
import { definitionOf } from './definitionOf.js';
import type { SomeDurableFlow } from './types.js';

export interface OutboxOptions<State = RegisteredState> {
  /** The durable flows that it runs. */
  flows: readonly SomeDurableFlow[];
  /** Whose jobs these are. An app without users passes `''`. */
  owner: string | number;
  /** Whether tabs send as the same user, as with cookies. If so, another owner's outbox stops this one. Default: `true`. */
  sharedSession?: boolean;
  /** `localStorage`, AsyncStorage or localforage. Default: IndexedDB. */
  storage?: OutboxStorage;
  /** Says what becomes of a job after a failure. It is asked after the flow's own `decide`. */
  decide?: Decide;
  /** The wait before the next try, as in `retry`. Default: 1 s, doubling up to 60 s, less up to half. */
  delay?: RetryOptions['delay'];
  /** A try that takes longer than so many ms is aborted, and the next gets twice the time. Default: 60 s. */
  timeout?: number;
  /** While it gives a truthy value, no request begins. */
  paused?: (state: State) => unknown;
  /** The most requests that this store has in flight, over all queues. Default: 6. */
  concurrency?: number;
  /** Is awaited between a job's end action and its removal, as `() => persistor.flush()`. */
  flush?: () => unknown;
  /** The most jobs that are kept. Default: 10,000. */
  limit?: number;
}

export function checkTimeout(value: unknown, place: string): void {
  if (!(typeof value === 'number' && value > 0))
    refuse(place, 'more than 0 milliseconds, or Infinity', value);
}

export function ownerOf({ owner }: OutboxOptions<never>): string {
  if (typeof owner === 'string' || Number.isFinite(owner)) return String(owner);
  // Production says it too, since a user's id may be missing only there.
  throw new TypeError(
    "redux-orchestra: outbox: options.owner must be a string or a number. Pass the user's id, once it has loaded. An app without users passes ''.",
  );
}

export function settingsOf(options: OutboxOptions<never>): Settings {
  checkOptions(options, 'outbox: options', {
    flows: null,
    owner: null,
    sharedSession: checkBoolean,
    storage: checkStorage,
    decide: checkFunction,
    delay: checkDelay,
    timeout: checkTimeout,
    paused: checkFunction,
    concurrency: checkCount,
    flush: checkFunction,
    limit: checkCount,
  });
  const { flows, storage, decide, delay, flush } = options;
  const { limit = 10_000, timeout = 60_000, concurrency = 6 } = options;
  if (!Array.isArray(flows)) refuse('outbox: options.flows', 'an array of durable flows', flows);
  const byName = new Map<string, Definition>();
  flows.forEach((flow, index) => {
    const place = `outbox: options.flows[${index}]`;
    const definition = definitionOf(flow, place);
    const name = flowKeyOf(definition.name, definition.version);
    if (byName.has(name)) refuse(place, 'the only flow with its name and version', definition.name);
    byName.set(name, definition);
  });
  const hasDefaultStorage = !storage;
  return {
    flows: byName,
    hasDefaultStorage,
    decide,
    delay,
    flush: flush && (() => new Deadline('options.flush').watch(flush)),
    limit,
    timeout,
    concurrency,
  };
}
