import type { Frame } from '../core/frame.js';
import { refuse } from '../core/input.js';
import type { ObservedStep, Observer, StepOutcome } from '../core/observer.js';
import { Status, type Abort } from '../core/outcome.js';
import { LIMITED, runParallel } from '../core/parallel.js';
import { planOf } from '../core/plan.js';
import type { Next, Runtime } from '../core/runtime.js';
import { reportFailures, type OnError } from './reportFailures.js';

interface Named {
  name?: string;
  type?: unknown;
  types?: unknown[];
  meta?: { arg?: { endpointName?: string } };
}

export function checkObserver(value: unknown, place: string): void {
  const { onStart, onEnd } = Object(value) as Observer;
  if (typeof (onStart ?? onEnd) !== 'function') {
    refuse(place, 'an object with onStart or onEnd', value);
  }
}

function outcomeOf({ status, value }: Frame): StepOutcome {
  if (status >= Status.Failed) return { phase: 'error', error: value };
  if (status === Status.Aborted) return { phase: 'aborted', reason: (value as Abort).reason };
  return { phase: 'success', result: status === Status.Succeeded ? value : undefined };
}

function describe(step: Named): [kind: string, label: unknown] {
  const plan = planOf(step);
  if (plan) return [plan.kind, plan.label];
  if (typeof step === 'function') return ['thunk', (step as Named).name];
  return step.type !== undefined ? ['action', step.type] : ['request', step.types?.[0]];
}

/** What a step is called in a failure's path. Arrays, and parts that users never wrote, have no name. */
function nameOf({ kind, label }: ObservedStep, { plan }: Frame): string[] {
  if (/^(flow|group|action|thunk|task|request|service)$/.test(kind)) return [label || kind];
  const isArray = kind === 'sequence' || plan?.run === runParallel;
  return isArray || /^(callback|promise|work|lock|useRun)$/.test(kind) ? [] : [kind];
}

/** Makes a listener safe to call: what it throws changes no flow, and is printed once. */
function guard(name: string): (call: () => void) => void {
  let hasThrown = false;
  return (call) => {
    try {
      call();
    } catch (error) {
      if (!hasThrown) console.error(`redux-orchestra: ${name} threw`, error);
      hasThrown = true;
    }
  };
}

/**
 * Names every step of a store, for an observer and for `onError`. It returns a link for the front of
 * the middleware.
 */
export function observe(
  runtime: Runtime,
  observer?: Observer,
  onError?: OnError,
): (next: Next) => Next {
  const { dispatch } = runtime;
  const steps = new WeakMap<Frame, ObservedStep>();
  let id = 0;
  // The thunk on the stack that waits for a label. createAsyncThunk's have no name.
  let unnamed: { label: string } | undefined;

  const [tell, tellOnError] = [guard('the observer'), guard('onError')];

  runtime.dispatch = (step) => {
    try {
      return dispatch(step);
    } finally {
      unnamed = undefined;
    }
  };

  runtime.observe = (frame, step) => {
    if (!step) return;
    const { parent } = frame;
    const [kind, label = ''] = describe(step);
    const observed = {
      id: ++id,
      parent: steps.get(parent!),
      kind,
      label: String(label),
      queued: frame.find(LIMITED) === parent,
    };
    steps.set(frame, observed);
    tell(() => observer?.onStart?.(observed));
    if (kind === 'thunk' && !label && !frame.status) unnamed = observed;
  };

  const followFailure =
    onError &&
    reportFailures(
      runtime,
      (error, info) => tellOnError(() => onError(error, info)),
      (frame) => (steps.has(frame) ? nameOf(steps.get(frame)!, frame) : []),
    );

  runtime.observeEnd = (frame) => {
    const observed = steps.get(frame);
    if (observed) tell(() => observer?.onEnd?.(observed, outcomeOf(frame)));
    followFailure?.(frame);
  };

  return (next) => (action) => {
    const { type, meta } = Object(action) as Named;
    if (unnamed && type !== undefined) {
      unnamed.label = meta?.arg?.endpointName ?? String(type).replace(/\/pending$/, '');
      unnamed = undefined;
    }
    return next(action);
  };
}
