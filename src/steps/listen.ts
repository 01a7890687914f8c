import type { Frame } from '../core/frame.js';
import { isAction, refuse, typeOf } from '../core/input.js';
import { frameOf } from '../core/result.js';
import type { UnknownAction } from '../core/types.js';

// A method's parameters are bivariant, so a predicate may annotate its state.
type Test = { test(action: UnknownAction, state: unknown): boolean }['test'];

/** It has no call signature, which would keep a predicate's parameters from being inferred. */
type Creator = { type: string; call: unknown };

type OnePattern = string | Creator | Test;

/** A type, an action creator, a predicate, or a list of these. */
export type Pattern = OnePattern | readonly OnePattern[];

type Listener = (action: UnknownAction, state: unknown) => void;

declare module '../core/runtime.js' {
  interface Runtime {
    listeners?: Set<Listener>;
  }
}

export function toTest(pattern: unknown, place: string): Test {
  if (Array.isArray(pattern) && pattern.length) {
    const tests = Array.from(pattern, (entry, index) => toTest(entry, `${place}[${index}]`));
    return (action, state) => tests.some((test) => test(action, state));
  }
  const type = typeOf(pattern);
  if (typeof pattern === 'function') {
    const { match } = pattern as { match?: (action: unknown) => boolean };
    if ('typePrefix' in pattern) {
      refuse(place, 'one action', pattern, 'Name it, as in thunk.fulfilled or flow.success.');
    }
    if (match) return (action) => match.call(pattern, action);
    if (type === undefined) return pattern as Test;
  }
  if (type === undefined)
    refuse(place, 'a type, a creator, a predicate or a list of these', pattern);
  return (action) => action.type === type;
}

/** Calls `onMatch` for actions dispatched from now on, after the reducer, until the frame stops. */
export function listen(frame: Frame, test: Test, onMatch: (action: UnknownAction) => void): void {
  const { runtime } = frame;
  const listeners = (runtime.listeners ??= new Set());
  const listener: Listener = (action, state) =>
    frame.resume(() => test(action, state) && onMatch(action));

  listeners.add(listener);
  runtime.relay ??= relayTo(listeners, runtime.getState);
  frame.onClose = () => {
    listeners.delete(listener);
    if (!listeners.size) runtime.relay = undefined;
  };
}

function relayTo(listeners: Set<Listener>, getState: () => unknown) {
  return (action: unknown, next: (action: unknown) => unknown): unknown => {
    if (!isAction(action)) return next(action);
    const present = [...listeners];
    const result = next(action);
    // A run means that a later middleware took the action, and the reducer has not seen it.
    if (!frameOf(result)) {
      const state = getState();
      for (const listener of present) listener(action, state);
    }
    return result;
  };
}
