import type { Frame } from './frame.js';
import { Status, valueOf } from './outcome.js';

/** Makes the end action from the outcome. Where it gives none, none is dispatched. */
export type ToEndAction = (status: Status, value: unknown) => unknown;

/**
 * Dispatches the start action, and sees to it that exactly one end action follows, after all the
 * frame's work and cleanup. That holds too if the start action's reducer, or `serializeError`, throws.
 */
export function bracket(
  frame: Frame,
  startAction: unknown,
  toEndAction: ToEndAction,
  serializeError?: (error: unknown) => unknown,
): void {
  const { dispatch } = frame.runtime;
  frame.onClose = () => {
    const { status } = frame;
    let value = valueOf(status, frame.value);
    try {
      if (serializeError && status !== Status.Succeeded) value = serializeError(value);
    } finally {
      const action = toEndAction(status, value);
      if (action) dispatch((frame.endAction = action));
    }
  };
  if (startAction) dispatch(startAction);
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
  return { type: types[3] ?? types[2], payload, error: true, meta: abortedMeta(meta) };
}

export function abortedMeta(meta: unknown): object {
  const fields = meta === undefined || typeof meta === 'object' ? meta : { value: meta };
  return { ...fields, aborted: true };
}
