import { refuse } from '../../core/input/checks.js';
import { ignore, isNativePromise, isThenable } from '../../core/input/values.js';

/** A promise is truthy, so a test that gives one would always hold. */
export function checkSynchronous(answer: unknown, place: string): void {
  if (!isThenable(answer)) return;
  if (isNativePromise(answer)) answer.catch(ignore);
  refuse(
    place,
    'a function that gives no promise',
    answer,
    'Make it synchronous. Put an async test into a task, or repeat it with poll.',
  );
}
