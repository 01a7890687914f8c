import { ANNOUNCED } from '../core/bracket.js';
import { toThunk } from '../core/builder.js';
import { listen } from '../core/hearing.js';
import { checkFunction, typeOf } from '../core/input.js';
import { everything, Status } from '../core/outcome.js';
import { Plan } from '../core/plan.js';
import type { ChainContext, RegisteredState } from '../core/register.js';
import type { Scope, Then } from '../core/scope.js';
import type { BuiltStep, Step } from '../core/types.js';
import { enrol, hushersOf, WATCHERS } from '../core/watchers.js';
import { stepMaker } from './callback.js';
import { toMatcher, type Pattern } from './pattern.js';
import type { Matched } from './waitFor.js';

/** The errors that have been in an error action. Of those that are no objects, it keeps the last. */
class Announced {
  private objects = new WeakSet<object>();
  private last: unknown = this;

  add(error: unknown): void {
    if (Object(error) === error) this.objects.add(error as object);
    else this.last = error;
  }

  has(error: unknown): boolean {
    return this.objects.has(error as object) || this.last === error;
  }
}

/**
 * Starts a step for every action that matches, until it is aborted. The steps overlap, and one that
 * fails does not end the watcher.
 *
 * @example
 * dispatch(watch(searched, (action) => latest('search', search(action.payload))));
 */
export function watch<const P extends Pattern, State = RegisteredState>(
  pattern: P,
  toStep: (action: Matched<P>, context: ChainContext<State>) => Step | void,
): BuiltStep<never> {
  const { types, test } = toMatcher(pattern, 'watch: pattern');
  checkFunction(toStep, 'watch: toStep');

  const run = (scope: Scope): void => {
    const announced = scope.find(ANNOUNCED, () => new Announced()) as Announced;
    const hushers = hushersOf(scope);
    const makeStep = stepMaker(scope, toStep, 'watch: the returned step');
    const onEnd: Then = (error, status) => {
      if (status < Status.Failed || scope.store.hasOnError || announced.has(error)) return;
      console.error("redux-orchestra: a watcher's step failed", error);
    };
    const hear = (action: unknown): void => {
      if (hushers.size) return;
      const step = makeStep(action);
      if (step) scope.attempt(step, everything, onEnd);
    };
    enrol(scope, WATCHERS);
    listen(scope, { types, test, role: 'every', hear });
  };
  return toThunk(new Plan('watch', run, undefined, typeOf(pattern)));
}
