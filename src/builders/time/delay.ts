import { checkTime } from '../../core/input/checks.js';
import { toThunk } from '../../core/plan/builder.js';
import { Plan } from '../../core/plan/plan.js';
import type { Scope } from '../../core/plan/scope.js';
import type { BuiltStep } from '../../core/types/steps.js';
import { setTimer } from './timer.js';

function runWait(scope: Scope, ms: number): void {
  scope.defer(setTimer(ms, () => scope.succeed()));
}

export function waitPlan(kind: string, ms: number): Plan {
  return new Plan(kind, runWait, ms, `${Math.round(ms)} ms`);
}

/**
 * Waits for a number of milliseconds. It is a step, so inside a task write `await
 * dispatch(delay(ms))`.
 *
 * @example
 * dispatch([showToast(), delay(3000), hideToast()]);
 */
export function delay(ms: number): BuiltStep<undefined> {
  return toThunk(waitPlan('delay', checkTime(ms, 'delay: ms')));
}
