// Where builders keep state that outlives one step: for a subtree, or for the whole store.
import { coreOf, type InStore, type Scope } from './scope.js';

/** Names some state. It is a string, so that the ESM and the CJS build agree on it. */
export type StateKey<T> = string & { readonly holds?: T };

/** Keeps a value for this step, and for all that it starts from now on. */
export function provide<T>(scope: Scope, key: StateKey<T>, value: T): void {
  coreOf(scope).context = { key, value, outer: coreOf(scope).context };
}

/** Like `provide`, but only for the children that `start` starts. */
export function provideDuring<T>(
  scope: Scope,
  key: StateKey<T>,
  value: T,
  start: () => void,
): void {
  const { context } = coreOf(scope);
  provide(scope, key, value);
  start();
  coreOf(scope).context = context;
}

/** The nearest value that this step, or one around it, has provided. */
export function lookUp<T>(scope: InStore, key: StateKey<T>): T | undefined {
  let { context } = coreOf(scope);
  while (context && context.key !== key) context = context.outer;
  return context?.value as T | undefined;
}

/** What the step's store keeps under a key. With `create`, it is made when it is first needed. */
export function stateOf<T>(scope: InStore, key: StateKey<T>): T | undefined;
export function stateOf<T>(scope: InStore, key: StateKey<T>, create: () => T): T;
export function stateOf(scope: InStore, key: string, create?: () => unknown): unknown {
  const { slots } = scope.store;
  let value = slots.get(key);
  if (!value && create) slots.set(key, (value = create()));
  return value;
}
