import { checkCount, checkOptions } from '../core/input.js';
import { LIMITED, pLimit } from '../core/parallel.js';
import type { Prepared } from '../core/plan.js';
import type { Scope } from '../core/scope.js';
import type { BuiltStep, ResultOf, Step } from '../core/types.js';
import { buildKeyed, enter, type Entry } from './keys.js';

export interface QueueOptions {
  /** How many steps may run at once. The step that finds the queue empty sets it. Default: 1. */
  concurrency?: number;
}

type Limit = ReturnType<typeof pLimit>;

/** A place in the queue. p-limit cannot take one out, so a step that leaves empties its own. */
interface Place {
  begin?: () => void;
  free?: () => void;
}

function takeTurn(place: Place): Promise<void> | undefined {
  return (
    place.begin &&
    new Promise((free) => {
      place.free = free;
      place.begin!();
    })
  );
}

/**
 * Runs the steps under the key first in, first out, across dispatches.
 *
 * @example
 * dispatch(queue('api', saveDraft(draft), { concurrency: 2 }));
 */
export function queue<const S extends Step>(
  key: string,
  step: S,
  options: QueueOptions = {},
): BuiltStep<ResultOf<S>> {
  checkOptions(options, 'queue: options', { concurrency: checkCount });
  const { concurrency = 1 } = options;
  return buildKeyed('queue', key, step, (scope: Scope, inner: Prepared, entry: Entry<Limit>) => {
    const place: Place = { begin: () => scope.resume(() => scope.run(inner)) };
    enter(scope, entry, () => {
      place.begin = undefined;
      place.free?.();
    });
    scope.provide(LIMITED, scope);
    void (entry.own ??= pLimit(concurrency))(takeTurn, place);
  });
}
