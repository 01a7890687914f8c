// What only some builders need of their scope. As functions, they cost the others nothing.
import { isThenable } from '../input/values.js';
import { Status } from '../kernel/outcome.js';
import { Plan, planOf } from './plan.js';
import { prepare } from './prepare.js';
import { coreOf, type InStore, type Prepared, type Scope } from './scope.js';
import { runSequence } from './sequence.js';

/** Checks a step that a user's callback has returned. `place` names it in the error. */
export function prepareIn(scope: Scope, step: unknown, place: string): Prepared {
  return prepare(step, coreOf(scope).depth, place);
}

/** Hands this step's place to another, in constant memory. */
export function become(scope: Scope, step: Prepared): void {
  runSequence(scope, [step]);
}

/** Waits for a promise. Its value goes to `then`. A rejection goes to `otherwise`, or fails the step. */
export function waitOn(
  scope: Scope,
  promise: PromiseLike<unknown>,
  then: (value: unknown) => void,
  otherwise = (error: unknown) => scope.fail(error),
): void {
  const resume = suspend(scope, (code: typeof then, value: unknown) => code(value));
  Promise.resolve(promise).then(
    (value) => resume(then, value),
    (error) => resume(otherwise, error),
  );
}

/** Gives a callback that goes on with own code. Until it is called, the step counts as waiting. */
export function suspend<A, B>(
  scope: Scope,
  code: (first: A, second: B) => void,
): (first?: A, second?: B) => void {
  return coreOf(scope).suspend(code);
}

/** Goes on with what a user's callback has returned, or with the value of its promise. */
export function withAnswer(scope: Scope, answer: unknown, then: (value: unknown) => void): void {
  if (isThenable(answer)) waitOn(scope, answer, then);
  else then(answer);
}

/** Stops the step as aborted, unless it has stopped. */
export function abortStep(scope: Scope, reason: unknown): void {
  scope.end(Status.Aborted, { reason });
}

/** Dispatches an action as the step's own, and does not wait for it. */
export function dispatchFor(scope: Scope, action: unknown): unknown {
  return coreOf(scope).dispatch(action);
}

/** Sends an error that cannot be the step's outcome to `onError`. */
export function reportLost(scope: Scope, error: unknown): void {
  coreOf(scope).report(error);
}

/** The `id` that the store's next step will get. It tells what has happened before a step from what came after. */
export function nextStepId(step: InStore): number {
  return coreOf(step).scheduler.nextId;
}

/** Lets a step that waits for long drop its plan's body, which may hold much memory. */
export function releaseBody(scope: Scope): void {
  const core = coreOf(scope);
  const plan = planOf(core.plan);
  if (plan) core.plan = new Plan(plan.kind, plan.run, undefined, plan.label).with(plan.traits);
}

/** Sets what a run of this step resolves with, in place of its outcome. */
export function resolveWith(scope: Scope, action: unknown): void {
  coreOf(scope).resolveWith(action);
}
