import { build } from '../core/builder.js';
import type { Frame } from '../core/frame.js';
import { typeOf } from '../core/input.js';
import { Status } from '../core/outcome.js';
import type { Prepared } from '../core/plan.js';
import { start } from '../core/start.js';
import type { BuiltStep, ResultOf, Step } from '../core/types.js';
import { listen, toTest, type Pattern } from './listen.js';

function watch(frame: Frame, signal: AbortSignal): void {
  const abort = (): void => frame.end(Status.Aborted, { reason: signal.reason });
  if (signal.aborted) return abort();
  signal.addEventListener('abort', abort);
  frame.onClose = () => signal.removeEventListener('abort', abort);
}

/**
 * Aborts the step when a matching action is dispatched, or when a signal fires.
 *
 * @example
 * dispatch(abortOn('user/signedOut', syncInbox()));
 */
export function abortOn<const S extends Step>(
  patternOrSignal: Pattern | AbortSignal,
  step: S,
): BuiltStep<ResultOf<S>> {
  const signal = patternOrSignal as AbortSignal | undefined;
  const test = signal?.addEventListener ? undefined : toTest(patternOrSignal, 'abortOn: pattern');
  const run = (frame: Frame, inner: Prepared): void => {
    if (test) listen(frame, test, (reason) => frame.end(Status.Aborted, { reason }));
    else watch(frame, signal!);
    start(inner, frame);
  };
  return build('abortOn', step, run, typeOf(patternOrSignal));
}
