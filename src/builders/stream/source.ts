import { ignore, isThenable } from '../../core/input/values.js';
import { Status } from '../../core/kernel/outcome.js';
import { reportLost } from '../../core/plan/operations.js';
import type { Scope } from '../../core/plan/scope.js';

/** A source that only gives values when it is asked. */
export interface Source {
  /** Asks for one value, unless one is on its way. */
  pull(): void;
}

interface Sink {
  emit(value: unknown): void;
  end(): void;
  fail(error: unknown): void;
}

/** Hermes lacks the symbol. Babel's async generators use this name there. */
const ASYNC_ITERATOR: typeof Symbol.asyncIterator = Symbol.asyncIterator ?? '@@asyncIterator';

type Returned = Partial<AsyncIterable<unknown>> & { unsubscribe?(): unknown };

/**
 * Takes what a stream's `subscribe` has returned, and lets go of it once when the step stops, also if
 * it only arrives after that. An iterable goes to `onSource`.
 */
export function connect(
  scope: Scope,
  returned: unknown,
  sink: Sink,
  onSource: (source: Source) => void,
): void {
  const given = returned as Returned | undefined;
  // Letting go is not awaited: an iterator's `return()` waits for a `next()` that may never settle.
  const letGoWith = (letGo: () => unknown, onRejection: (error: unknown) => void): void =>
    scope.onStop((_, status) => {
      try {
        Promise.resolve(letGo()).catch(onRejection);
      } catch (error) {
        // As with any cleanup, it fails a step that had succeeded, if that has yet to close.
        if (status === Status.Succeeded) scope.end(Status.FinalizerFailed, error);
        if (scope.status === status) report(error);
      }
    });
  const report = (error: unknown): void => reportLost(scope, error);

  if (typeof returned === 'function') {
    letGoWith(() => returned(), report);
  } else if (typeof given?.unsubscribe === 'function') {
    letGoWith(() => given.unsubscribe!(), report);
  } else if (given?.[ASYNC_ITERATOR]) {
    const iterator = given[ASYNC_ITERATOR]!();
    // A body that has failed, or that the signal has aborted, rejects `return()` with the same error.
    letGoWith(() => iterator.return?.(), ignore);
    onSource(pullFrom(iterator, sink));
  } else if (isThenable(returned)) {
    Promise.resolve(returned)
      .then((late) => connect(scope, late, sink, onSource))
      .catch(sink.fail);
  }
}

function pullFrom(iterator: AsyncIterator<unknown>, sink: Sink): Source {
  let isPulling = false;
  const take = ({ done, value }: IteratorResult<unknown>): void => {
    isPulling = false;
    if (done) sink.end();
    else sink.emit(value);
  };
  return {
    pull() {
      if (isPulling) return;
      isPulling = true;
      new Promise<IteratorResult<unknown>>((resolve) => resolve(iterator.next()))
        .then(take)
        .catch(sink.fail);
    },
  };
}
