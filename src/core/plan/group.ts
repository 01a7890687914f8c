// What a group is, and how it runs.
import { refuse } from '../input/checks.js';
import { typeOf } from '../input/values.js';
import type { Status } from '../kernel/outcome.js';
import type { Group } from '../types/steps.js';
import { endActionOf, sendEnd, withMeta, type ToEndAction } from './lifecycle.js';
import { runParallel } from './parallel.js';
import { coreOf, type CoreScope, type Prepared, type Scope } from './scope.js';
import { runSequence, type ToStep } from './sequence.js';

export interface CheckedGroup {
  types: string[];
  entries: Prepared[];
  sequence: unknown;
  concurrency: number | undefined;
  meta: unknown;
  /** Calls an entry that is a creator, and checks what it returns. */
  toStep: ToStep;
}

/** A field of a group, or a misspelt option. Any other may be for an API middleware of the app. */
const isOurs = (key: string): boolean => /^((types?|payload|meta)$|seq|conc)/.test(key);

export function isGroup(value: unknown): value is Group {
  const group = value as (Group & { type?: unknown }) | undefined;
  // A request may carry any field, a list as `payload` too.
  if (group?.types === undefined || !Array.isArray(group.payload) || 'callAPI' in group)
    return false;
  const { type, payload } = group;
  return type === undefined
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

const toGroupEnd: ToEndAction = (status, value, { plan }) => {
  const { types, meta } = plan!.body as CheckedGroup;
  return endActionOf(types, meta, status, value);
};

function endGroup(this: CoreScope, outcome: unknown, status: Status): void {
  sendEnd(this, toGroupEnd, this.store.serializeError, outcome, status);
}

export function runGroup(scope: Scope, group: CheckedGroup): void {
  const { types, entries, sequence, concurrency, meta, toStep } = group;
  // This is `withLifecycleActions` without its closures, which cost a small group about 4%.
  scope.defer(endGroup);
  coreOf(scope).dispatch(withMeta({ type: types[0] }, meta));
  if (sequence) runSequence(scope, entries, toStep);
  else runParallel(scope, entries, concurrency, toStep);
}
