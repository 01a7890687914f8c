import { build, continueWith } from '../core/builder.js';
import { checkFunction } from '../core/input.js';
import { Status } from '../core/outcome.js';
import { Plan } from '../core/plan.js';
import { start, startCleanup } from '../core/start.js';
import type { BuiltStep, ResultOf, Step } from '../core/types.js';

/**
 * Runs the cleanup after the step, however it ends. The run settles after the cleanup.
 *
 * @example
 * dispatch(ensure([showSpinner(), save()], () => hideSpinner()));
 */
export function ensure<const S extends Step>(
  step: S,
  cleanup: () => Step | void,
): BuiltStep<ResultOf<S>> {
  checkFunction(cleanup, 'ensure: cleanup');
  const plan = new Plan('cleanup', (frame) => continueWith(frame, cleanup(), 'ensure'));

  return build('ensure', step, (frame, inner) => {
    // A frame that has stopped keeps its outcome, so the cleanup cannot hide an earlier error.
    const cleanUp = (result?: unknown): void => {
      frame.onClose = undefined;
      startCleanup(plan, frame, (status, value) =>
        frame.end(status, status === Status.Succeeded ? result : value),
      );
    };
    frame.onClose = cleanUp;
    frame.onChild = (status, value) =>
      status === Status.Succeeded ? cleanUp(value) : frame.end(status, value);
    start(inner, frame);
  });
}
