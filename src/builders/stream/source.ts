// The kinds of source that a stream's `subscribe` may return, and how each is read and let go.
import { ignore, isThenable } from '../../core/input/values.js';
import { Status } from '../../core/kernel/outcome.js';
import { reportLost } from '../../core/plan/operations.js';
import type { Scope } from '../../core/plan/scope.js';

interface Sink {
  emit(value: unknown): void;
  end(): void;
  fail(error: unknown): void;
}

/** Asks a source for one value, unless one is on its way. */
export type Pull = () => void;

/** Hermes lacks the symbol. Babel's async generators use this name there. */
const ASYNC_ITERATOR: typeof Symbol.asyncIterator = Symbol.asyncIterator ?? '@@asyncIterator';

type Source = Partial<
  AsyncIterable<unknown> &
    IterableIterator<unknown> &
    Pick<ReadableStream, 'getReader'> &
    Record<'unsubscribe' | 'pipe' | 'destroy', () => unknown>
>;

/**
 * Takes what a stream's `subscribe` has returned, and lets go of it once when the step stops, also if
 * it only arrives after that. A source that gives values when it is asked goes to `onPullable`.
 */
export function connect(
  scope: Scope,
  returned: unknown,
  sink: Sink,
  onPullable: (pull: Pull) => void,
): void {
  const report = (error: unknown): void => reportLost(scope, error);
  if (typeof returned === 'function') return letGoWith(scope, () => returned(), report);

  const source: Source = Object(returned);
  const pull = open(scope, source, sink);
  const isSubscription = typeof source.unsubscribe === 'function';
  if (isSubscription) letGoWith(scope, () => source.unsubscribe!(), report);
  if (pull) onPullable(pull);
  else if (!isSubscription && isThenable(returned)) {
    Promise.resolve(returned)
      .then((late) => connect(scope, late, sink, onPullable))
      .catch(sink.fail);
  }
}

function open(scope: Scope, source: Source, sink: Sink): Pull | undefined {
  // A body that has failed, or that the signal has aborted, rejects its closing with the same error.
  const closeWith = (close: () => unknown): void => letGoWith(scope, close, ignore);

  // An iterator's `return()` waits for the read that is under way, and does nothing before the
  // first. So a web stream is cancelled through its reader, and a Node stream is destroyed.
  if (typeof source.getReader === 'function') {
    const reader = source.getReader();
    closeWith(() => reader.cancel());
    return pullLater(() => reader.read() as Promise<IteratorResult<unknown>>, sink);
  }
  if (source[ASYNC_ITERATOR]) {
    const iterator = source[ASYNC_ITERATOR]!();
    closeWith(() => iterator.return?.());
    if (source.pipe && source.destroy) closeWith(() => source.destroy!());
    return pullLater(() => iterator.next(), sink);
  }
  if (typeof source.next === 'function' && source[Symbol.iterator]) {
    closeWith(() => source.return?.());
    return pullNow(source as Iterator<unknown>, sink);
  }
  return undefined;
}

/** Letting go is not awaited: an iterator's `return()` waits for a `next()` that may never settle. */
function letGoWith(
  scope: Scope,
  letGo: () => unknown,
  onRejection: (error: unknown) => void,
): void {
  scope.onStop((_, status) => {
    try {
      Promise.resolve(letGo()).catch(onRejection);
    } catch (error) {
      // As with any cleanup, it fails a step that had succeeded, if that has yet to complete.
      if (status === Status.Succeeded) scope.end(Status.FinalizerFailed, error);
      if (scope.status === status) reportLost(scope, error);
    }
  });
}

function pullNow(iterator: Iterator<unknown>, sink: Sink): Pull {
  let isPulling = false;
  return () => {
    if (isPulling) return;
    let result;
    try {
      isPulling = true;
      result = iterator.next();
    } catch (error) {
      return sink.fail(error);
    }
    isPulling = false;
    if (result.done) sink.end();
    else sink.emit(result.value);
  };
}

function pullLater(next: () => PromiseLike<IteratorResult<unknown>>, sink: Sink): Pull {
  let isPulling = false;
  const take = ({ done, value }: IteratorResult<unknown>): void => {
    isPulling = false;
    if (done) sink.end();
    else sink.emit(value);
  };
  return () => {
    if (isPulling) return;
    isPulling = true;
    new Promise<IteratorResult<unknown>>((resolve) => resolve(next())).then(take).catch(sink.fail);
  };
}
