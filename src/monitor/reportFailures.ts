// Tells the user's `onError` of each failure that nothing handles.
import { followFailures } from './failures.js';
import { guard } from './guard.js';
import type { StepMonitor } from './stepMonitor.js';

/** Where a failure happened. */
export interface FailureInfo {
  /** The steps from the outermost to the one that failed, as in `['checkout', 'retry', 'pay']`. */
  path: string[];
}

export type OnError = (error: unknown, info: FailureInfo) => void;

export function reportFailures(monitor: StepMonitor, onError: OnError): void {
  const tell = guard('onError');
  monitor.store.hasOnError = true;
  followFailures(monitor, {
    onUnhandled: ({ error }, path) => tell(() => onError(error, { path })),
  });
}
