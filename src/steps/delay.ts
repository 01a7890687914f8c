import { toThunk } from '../core/builder.js';
import type { Frame } from '../core/frame.js';
import { checkTime } from '../core/input.js';
import { Status } from '../core/outcome.js';
import { Plan } from '../core/plan.js';
import type { BuiltStep } from '../core/types.js';
import { setTimer } from './timer.js';

function runWait(frame: Frame, ms: number): void {
  frame.onClose = setTimer(ms, () => frame.end(Status.Succeeded));
}

export function waitPlan(kind: string, ms: number): Plan {
  return new Plan(kind, runWait, ms, `${Math.round(ms)} ms`);
}

/**
 * Waits.
 *
 * @example
 * dispatch([showToast(), delay(3000), hideToast()]);
 */
export function delay(ms: number): BuiltStep<undefined> {
  checkTime(ms, 'delay: ms');
  return toThunk(waitPlan('delay', ms));
}
