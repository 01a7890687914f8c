import { typeOf } from '../../core/input/values.js';
import { Status } from '../../core/kernel/outcome.js';
import { listenToStop } from '../../core/listen/stoppers.js';
import { build } from '../../core/plan/builder.js';
import { abortStep } from '../../core/plan/operations.js';
import type { Prepared, Scope } from '../../core/plan/scope.js';
import type { BuiltStep, ResultOf, Step } from '../../core/types/steps.js';
import { toMatcher, type Pattern } from './pattern.js';

function abortOnSignal(scope: Scope, signal: AbortSignal): void {
  const abort = (): void => abortStep(scope, signal.reason);
  if (signal.aborted) return abort();
  signal.addEventListener('abort', abort);
  scope.defer(() => signal.removeEventListener('abort', abort));
}

/**
 * Aborts a step when a matching action is dispatched, or when an `AbortSignal` fires. The steps
 * around it are aborted too.
 *
 * @example
 * dispatch(abortOn('user/signedOut', syncInbox()));
 */
export function abortOn<const S extends Step>(
  patternOrSignal: Pattern | AbortSignal,
  step: S,
): BuiltStep<ResultOf<S>> {
  const signal = patternOrSignal as AbortSignal | undefined;
  const matcher = !signal?.addEventListener && toMatcher(patternOrSignal, 'abortOn: pattern');
  const run = (scope: Scope, inner: Prepared): void => {
    if (matcher) listenToStop(scope, matcher, Status.Aborted, (reason) => ({ reason }));
    else abortOnSignal(scope, signal!);
    scope.run(inner);
  };
  return build('abortOn', step, run, typeOf(patternOrSignal));
}
