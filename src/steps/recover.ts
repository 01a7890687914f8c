import { build, continueWith } from '../core/builder.js';
import { checkFunction } from '../core/input.js';
import { ignore, Status } from '../core/outcome.js';
import { start } from '../core/start.js';
import type { BuiltStep, ResultOf, Step } from '../core/types.js';

/**
 * Catches a failure, and runs the step that the handler returns. An abort is not caught.
 *
 * @example
 * dispatch([recover(loadAvatar(), () => showInitials()), openProfile()]);
 */
export function recover<const S extends Step, const Next extends Step | void = undefined>(
  step: S,
  handler?: (error: unknown) => Next,
): BuiltStep<ResultOf<S> | ResultOf<Next>>;
export function recover(step: Step, handler: (error: unknown) => unknown = ignore): unknown {
  checkFunction(handler, 'recover: handler');
  return build('recover', step, (frame, first) => {
    frame.catches = true;
    frame.onChild = (status, value) => {
      frame.catches = false;
      if (status < Status.Failed) frame.end(status, value);
      else continueWith(frame, handler(value), 'recover');
    };
    start(first, frame);
  });
}
