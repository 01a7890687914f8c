// Tells the user's observer when each step starts and ends.
import { refuse } from '../core/input/checks.js';
import { Status, type Abort } from '../core/kernel/outcome.js';
import { LIMITED } from '../core/plan/limit.js';
import { lookUp } from '../core/plan/state.js';
import type { Frame } from '../core/runtime/frame.js';
import type { ObservedStep, Observer, StepOutcome } from '../core/types/observer.js';
import { guard } from './guard.js';
import { describeStep, labelFrom } from './names.js';
import type { FrameNote, MonitorPart } from './stepMonitor.js';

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

export function createObserver(observer: Observer): MonitorPart {
  const observed = new WeakMap<Frame, ObservedStep & { label: string }>();
  const tell = guard('the observer');
  let count = 0;
  return {
    onOpen(frame, step) {
      if (!step) return;
      const { parent } = frame;
      const [kind, label] = describeStep(step);
      const queued = lookUp(frame, LIMITED) === parent;
      const { key } = frame.note as FrameNote;
      const named = key !== undefined && { name: key };
      const own = { id: ++count, parent: observed.get(parent!), kind, label, queued, ...named };
      observed.set(frame, own);
      tell(() => observer.onStart?.(own));
    },
    onFirstAction({ frame }, action) {
      const own = observed.get(frame);
      if (own) own.label ||= labelFrom(action);
    },
    onComplete(frame) {
      const own = observed.get(frame);
      if (own) tell(() => observer.onEnd?.(own, outcomeOf(frame)));
    },
  };
}
