// Start and end actions, for groups, named flows and requests.
import { Status, valueOf } from '../kernel/outcome.js';
import { announce } from './announced.js';
import { coreOf, type CoreScope, type Scope, type Store } from './scope.js';

/** Makes the end action from the outcome. Where it gives none, none is dispatched. */
export type ToEndAction = (status: Status, value: unknown, scope: CoreScope) => unknown;

/**
 * Dispatches the start action, and sees to it that exactly one end action follows, after all the
 * step's work and cleanup. That holds too if the start action's reducer, or `serializeError`, throws.
 */
export function withLifecycleActions(
  scope: Scope,
  startAction: unknown,
  toEndAction: ToEndAction,
  serializeError?: (error: unknown) => unknown,
): void {
  scope.defer((outcome, status) =>
    sendEnd(coreOf(scope), toEndAction, serializeError, outcome, status),
  );
  if (startAction) coreOf(scope).dispatch(startAction);
}

/** The closing half of `withLifecycleActions`. */
export function sendEnd(
  scope: CoreScope,
  toEndAction: ToEndAction,
  serializeError: Store['serializeError'],
  outcome: unknown,
  status: Status,
): void {
  let value = valueOf(status, outcome);
  let action;
  try {
    if (status !== Status.Succeeded && serializeError) value = serializeError(value);
  } finally {
    action = toEndAction(status, value, scope);
    if (action) scope.dispatch(action);
  }
  if (action) scope.resolveWith(action);
  if (status >= Status.Failed) announce(scope, outcome);
}

export function withMeta(action: Record<string, unknown>, meta: unknown): Record<string, unknown> {
  if (meta !== undefined) action.meta = meta;
  return action;
}

/** A group's end action. `types` is `[START, SUCCESS, ERROR, ABORT?]`. */
export function endActionOf(
  types: readonly string[],
  meta: unknown,
  status: Status,
  payload: unknown,
): Record<string, unknown> {
  if (status === Status.Succeeded) return withMeta({ type: types[1], payload }, meta);
  if (status !== Status.Aborted) return withMeta({ type: types[2], payload, error: true }, meta);
  return withMeta({ type: types[3] ?? types[2], payload, error: true }, abortedMeta(meta));
}

export function abortedMeta(meta: unknown): object {
  const fields = meta === undefined || typeof meta === 'object' ? meta : { value: meta };
  return { ...fields, aborted: true };
}
