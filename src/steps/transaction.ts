import { build } from '../core/builder.js';
import type { Frame } from '../core/frame.js';
import { checkFunction } from '../core/input.js';
import { Status, valueOf } from '../core/outcome.js';
import { Plan } from '../core/plan.js';
import { prepare } from '../core/prepare.js';
import { runSequence } from '../core/sequence.js';
import { start, startCleanup } from '../core/start.js';
import type { BuiltStep, ResultOf, Step } from '../core/types.js';

interface Undo {
  /** When its step succeeded. An inner transaction hands its undos over late, so lists get sorted. */
  order: number;
  create: () => unknown;
}

declare module '../core/frame.js' {
  interface Frame {
    /** A transaction's undos, or `null` once it has ended. */
    undos?: Undo[] | null;
  }
}

declare module '../core/runtime.js' {
  interface Runtime {
    undoCount?: number;
  }
}

/**
 * What a transaction fails with if an undo failed. `cause` is what set off the rollback.
 *
 * @example
 * run.catch((error) => error.name === 'RollbackError' && report(error.errors));
 */
export class RollbackError extends Error {
  override name = 'RollbackError';

  constructor(
    override cause: unknown,
    readonly errors: unknown[],
  ) {
    super(`${errors.length} of the transaction's undos failed`);
  }
}

function undosAround({ parent }: Frame): Undo[] | null | undefined {
  while (parent && parent.undos === undefined) parent = parent.parent;
  return parent?.undos;
}

function rollBack(transaction: Frame, undos: Undo[]): void {
  const errors: unknown[] = [];
  const runUndo = (frame: Frame, undo: Undo): void => {
    frame.onChild = (status, value) => {
      if (status !== Status.Succeeded) errors.push(valueOf(status, value));
      frame.end(Status.Succeeded);
    };
    try {
      start(prepare(undo.create(), frame.depth, 'undoable: the returned step'), frame);
    } catch (error) {
      frame.receive(Status.Failed, error, 0);
    }
  };
  const steps = undos
    .sort((a, b) => b.order - a.order)
    .map((undo) => new Plan('undo', runUndo, undo));
  startCleanup(new Plan('rollback', runSequence, steps), transaction, () => {
    if (!errors.length) return;
    transaction.value = new RollbackError(valueOf(transaction.status, transaction.value), errors);
    transaction.status = Status.Fatal;
  });
}

/**
 * On failure or abort, undoes the `undoable` steps inside that succeeded, newest first.
 *
 * @example
 * dispatch(transaction([undoable(reserve(), (seat) => release(seat)), pay()]));
 */
export function transaction<const S extends Step>(step: S): BuiltStep<ResultOf<S>> {
  return build('transaction', step, (frame, inner) => {
    const undos: Undo[] = (frame.undos = []);
    frame.onClose = () => {
      frame.undos = null;
      if (frame.status === Status.Succeeded) {
        const outer = undosAround(frame);
        for (const undo of undos) outer?.push(undo);
      } else if (undos.length) {
        rollBack(frame, undos);
      }
    };
    start(inner, frame);
  });
}

/**
 * A step of a transaction, with the step that takes it back. Once started, it is left to finish.
 *
 * @example
 * undoable(createOrder(cart), (order) => cancelOrder(order.id));
 */
export function undoable<const S extends Step>(
  step: S,
  undo: (result: ResultOf<S>) => Step | void,
): BuiltStep<ResultOf<S>> {
  checkFunction(undo, 'undoable: undo');
  return build('undoable', step, (frame, inner) => {
    const { runtime } = frame;
    const undos = undosAround(frame);
    if (!undos) {
      throw new TypeError(
        'redux-orchestra: undoable() ran outside a transaction. Wrap the flow in transaction().',
      );
    }
    startCleanup(inner, frame, (status, value) => {
      if (inner && status === Status.Succeeded) {
        runtime.undoCount = (runtime.undoCount ?? 0) + 1;
        undos.push({ order: runtime.undoCount, create: () => undo(value as ResultOf<S>) });
      }
      frame.end(status, value);
    });
  });
}
