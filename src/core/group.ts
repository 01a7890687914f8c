import { endActionOf, sendEnd, withMeta } from './bracket.js';
import type { Frame } from './frame.js';
import { checkCount, refuse, typeOf } from './input.js';
import type { Status } from './outcome.js';
import { runParallel } from './parallel.js';
import { Plan, type Prepared } from './plan.js';
import { prepare, prepareList, Within } from './prepare.js';
import type { Scope } from './scope.js';
import { runSequence } from './sequence.js';
import type { Group } from './types.js';

export interface CheckedGroup {
  types: string[];
  entries: Prepared[];
  sequence: unknown;
  concurrency: number | undefined;
  meta: unknown;
}

/** A field of a group, or a misspelt option. Any other may be for an API middleware of the app. */
const isOurs = (key: string): boolean => /^((types?|payload|meta)$|seq|conc)/.test(key);

export function isGroup(value: unknown): value is Group {
  const group = value as (Group & { type?: unknown }) | undefined;
  // A request may carry any field, a list as `payload` too.
  if (group?.types === undefined || !Array.isArray(group.payload) || 'callAPI' in group)
    return false;
  const { payload } = group;
  return group.type === undefined
    ? payload.some((entry) => typeof entry === 'function') || Object.keys(group).every(isOurs)
    : payload.length > 0 && payload.every((entry) => typeof entry === 'function');
}

function typeAt(types: unknown[], index: number, place: string): string {
  const type = types[index];
  if (typeof type === 'string') return type;
  return typeOf(type) ?? refuse(`${place}.types[${index}]`, 'a string or an action creator', type);
}

export function readTypes(types: unknown, place: string): string[] {
  if (!Array.isArray(types) || types.length < 3 || types.length > 4) {
    refuse(`${place}.types`, '[START, SUCCESS, ERROR, ABORT?]', types);
  }
  const names = [typeAt(types, 0, place), typeAt(types, 1, place), typeAt(types, 2, place)];
  if (types.length > 3) names.push(typeAt(types, 3, place));
  return names;
}

function callCreator(entry: Prepared, frame: Frame, index: number): Prepared {
  return typeof entry === 'function'
    ? prepare(entry(), frame.depth, 'the result of payload', index)
    : entry;
}

function toEndAction(status: Status, value: unknown, scope: Scope): unknown {
  const { types, meta } = (scope as Frame).plan!.body as CheckedGroup;
  return endActionOf(types, meta, status, value);
}

function endGroup(this: Frame, outcome: unknown, status: Status): void {
  sendEnd(this, outcome, status, toEndAction, this.store.serializeError);
}

function runGroup(scope: Scope, group: CheckedGroup): void {
  const { types, entries, meta } = group;
  // This is `bracket`, without the closures that a small group would pay for.
  scope.defer(endGroup);
  scope.dispatch(withMeta({ type: types[0] }, meta));
  if (group.sequence) runSequence(scope, entries, callCreator);
  else runParallel(scope, entries, group.concurrency, callCreator);
}

export function prepareGroup(group: Group, depth: number, place: string): Plan {
  const { payload, sequence, concurrency, meta } = group;
  const types = readTypes(group.types, place);
  for (const key in group) {
    if (key !== 'types' && key !== 'payload' && !/^(sequence|concurrency|meta|type)$/.test(key)) {
      refuse(`a key of ${place}`, 'one of types, payload, sequence, concurrency, meta', key);
    }
  }
  if (concurrency !== undefined) checkCount(concurrency, `${place}.concurrency`);

  const plan = new Plan('group', runGroup, undefined, types[0]);
  const entries = prepareList(plan, payload, depth, place && `${place}.payload`, Within.Group);
  plan.body = { types, entries, sequence, concurrency, meta };
  return plan;
}
