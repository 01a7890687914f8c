import { checkString } from '../../core/input/checks.js';
import { Status } from '../../core/kernel/outcome.js';
import { build } from '../../core/plan/builder.js';
import { become } from '../../core/plan/operations.js';
import type { InStore, Prepared, Scope } from '../../core/plan/scope.js';
import { lookUp, provide, stateOf, type StateKey } from '../../core/plan/state.js';
import { stopAll } from '../../core/runtime/frame.js';
import type { BuiltStep } from '../../core/types/steps.js';

/** What a store keeps under one key of one builder. It exists only while it is needed. */
export interface Entry<Own = unknown> {
  key: string;
  /** The builder's entries, this one among them. */
  siblings: Map<string, Entry>;
  /** The steps that run or wait under the key. */
  scopes: Set<Scope>;
  /** The builder's own state. */
  own: Own | undefined;
  /** Set while the entry has to outlive its steps. Calling it ends that. */
  expire?: () => void;
  /** The step that only waits for time to pass, if there is one. */
  waiting?: Waiting;
  /** These are told of each step that leaves. */
  onLeave?: Set<(scope: Scope) => void>;
}

export interface Waiting {
  scope: Scope;
  /** Skips the rest of the time. */
  hurry(): void;
  /** The time has been skipped, but an older step has yet to end. */
  isHurried?: boolean;
}

/** The steps around a step that have entered a key, innermost first. */
interface Held {
  scope: Scope;
  outer: Held | undefined;
}

/** By builder, then by key. */
const ENTRIES: StateKey<Record<string, Map<string, Entry>>> = 'entries';
const HELD: StateKey<Held> = 'held';

const createTable = (): Record<string, Map<string, Entry>> => ({});

/** Each builder's entries. */
export const entriesOf = (scope: Scope): Map<string, Entry>[] =>
  Object.values(stateOf(scope, ENTRIES, createTable));

export const entriesUnder = (scope: Scope, key: string): Entry[] =>
  entriesOf(scope).flatMap((byKey) => byKey.get(key) ?? []);

export function entryOf<Own>(scope: Scope, kind: string, key: string): Entry<Own> {
  const siblings = (stateOf(scope, ENTRIES, createTable)[kind] ??= new Map());
  let entry = siblings.get(key);
  if (!entry) siblings.set(key, (entry = { key, siblings, scopes: new Set(), own: undefined }));
  return entry as Entry<Own>;
}

/** Deletes an entry that nothing needs. */
export function tidy(entry: Entry): void {
  if (!entry.scopes.size && !entry.expire) entry.siblings.delete(entry.key);
}

/** Keeps the step under the entry until it has ended, its cleanup included. */
export function enter(scope: Scope, entry: Entry, onLeave?: () => void): void {
  entry.scopes.add(scope);
  provide(scope, HELD, { scope, outer: lookUp(scope, HELD) });
  scope.defer(() => {
    entry.scopes.delete(scope);
    tidy(entry);
    onLeave?.();
    entry.onLeave?.forEach((listener) => listener(scope));
  });
}

/** Whether a step is below one that is under the entry. */
export function isInside(scope: Scope, entry: Entry): boolean {
  let held = lookUp(scope, HELD);
  while (held && !entry.scopes.has(held.scope)) held = held.outer;
  return !!held;
}

/** Makes a keyed builder's result. Below its own key it just runs the step: it would wait for itself. */
export function buildKeyed<T, Own>(
  kind: string,
  key: string,
  step: unknown,
  run: (scope: Scope, step: Prepared, entry: Entry<Own>) => void,
): BuiltStep<T> {
  checkString(key, `${kind}: key`);
  const runUnlessNested = (scope: Scope, inner: Prepared): void => {
    const entry = entryOf<Own>(scope, kind, key);
    if (isInside(scope, entry)) become(scope, inner);
    else run(scope, inner, entry);
  };
  return build(kind, step, runUnlessNested, key);
}

/** Aborts steps as one, so that none of them goes on because another has ended. */
export function abortAll(steps: InStore[], reason: string): void {
  stopAll(steps, Status.Aborted, { reason });
}
