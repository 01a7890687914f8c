// Stands between redux-saga and the generator of a saga step, to see what redux-saga does not tell.
import type { Fields } from '../core/input/values.js';

type Progress = IteratorResult<unknown>;

/** Whether an effect takes from the store, and not from a channel of its own. */
function takesFromStore(effect: unknown): boolean {
  const { type, payload } = Object(effect) as Fields;
  if (type === 'TAKE') return !(payload as Fields).channel;
  return (
    (type === 'RACE' || type === 'ALL') && Object.values(payload as Fields).some(takesFromStore)
  );
}

export class SagaBody implements IterableIterator<unknown> {
  /** A generator cannot be cancelled while its own code runs. */
  isRunning = false;
  /** It is cancelled at its next `yield`. */
  isCancelDue = false;
  /** It was ended while it took from the store. Unless it was cancelled, that was by `END`. */
  wasEndedInTake = false;
  private effect: unknown;

  /** `cancelEffect` gives what is yielded in place of the saga's own effect, once a cancel is due. */
  constructor(
    private start: () => unknown,
    private cancelEffect: () => unknown,
  ) {}

  private generator: Iterator<unknown, unknown, unknown> | undefined;

  [Symbol.iterator](): this {
    return this;
  }

  next(value?: unknown): Progress {
    return this.step(() => (this.generator ??= toGenerator(this.start())).next(value));
  }

  throw(error: unknown): Progress {
    return this.step(() => this.generator!.throw!(error));
  }

  return(): Progress {
    this.wasEndedInTake = takesFromStore(this.effect);
    this.isCancelDue = false;
    return this.step(() => this.generator!.return!());
  }

  private step(resume: () => Progress): Progress {
    this.isRunning = true;
    try {
      const progress = resume();
      this.effect = progress.value;
      return this.isCancelDue && !progress.done ? { value: this.cancelEffect() } : progress;
    } finally {
      this.isRunning = false;
    }
  }
}

/** redux-saga also takes a function that gives a value or a promise as a saga. */
function toGenerator(started: unknown): Iterator<unknown, unknown, unknown> {
  if (typeof Object(started).throw === 'function') return started as Iterator<unknown>;
  return (function* (): Generator<unknown, unknown, unknown> {
    return yield started;
  })();
}
