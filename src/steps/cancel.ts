import { build } from '../core/builder.js';
import type { Frame } from '../core/frame.js';
import { checkString } from '../core/input.js';
import { Status } from '../core/outcome.js';
import type { BuiltStep } from '../core/types.js';
import { abortAll } from './keys.js';

/**
 * Aborts whatever runs or waits under the key, in every keyed builder.
 *
 * @example
 * dispatch(cancel('search'));
 */
export function cancel(key: string): BuiltStep<undefined> {
  checkString(key, 'cancel: key');
  const run = (frame: Frame): void => {
    const frames = Object.values(frame.runtime.entries ?? {}).flatMap((entries) => {
      const entry = entries.get(key);
      entry?.expire?.();
      return entry ? [...entry.frames] : [];
    });
    abortAll(frames, 'cancelled');
    frame.end(Status.Succeeded);
  };
  return build('cancel', undefined, run, key);
}
