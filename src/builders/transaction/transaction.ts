import { checkFunction } from '../../core/input/checks.js';
import { Status, valueOf } from '../../core/kernel/outcome.js';
import { build } from '../../core/plan/builder.js';
import { SHIELDED } from '../../core/plan/catches.js';
import type { Scope } from '../../core/plan/scope.js';
import { provide } from '../../core/plan/state.js';
import type { BuiltStep, CallbackResult, ResultOf, Step } from '../../core/types/steps.js';
import { JOURNAL } from './journal.js';
import { rollbackError, type FailedUndo } from './rollbackError.js';
import { createWrite, undoAll, Writes, writesAround } from './writes.js';

function rollBack(scope: Scope, { list }: Writes, cause: unknown): void {
  const failed: FailedUndo[] = [];
  undoAll(
    scope,
    list,
    () => true,
    (undo) => failed.push(undo),
    () => failed.length && scope.end(Status.RollbackFailed, rollbackError(cause, failed)),
  );
}

/**
 * Runs a step, and takes back the `undoable` steps inside it if it fails or is aborted. It lives in
 * memory, so nothing is undone after a reload.
 *
 * @example
 * dispatch(transaction([undoable(reserve(), (seat) => release(seat)), pay()]));
 */
export function transaction<const S extends Step>(step: S): BuiltStep<ResultOf<S>> {
  return build('transaction', step, (scope, inner) => {
    const outer = writesAround(scope);
    const writes = new Writes(() => [scope]);
    provide(scope, JOURNAL, writes);
    scope.defer((value, status) => {
      if (status === Status.Succeeded) writes.handTo([outer]);
      else if (writes.list.length) rollBack(scope, writes, valueOf(status, value));
    });
    scope.run(inner);
  });
}

/**
 * A step of a transaction, with the step that takes it back. Outside a `transaction` it fails
 * without running.
 *
 * @example
 * undoable(createOrder(cart), (order) => cancelOrder(order.id));
 */
export function undoable<const S extends Step>(
  step: S,
  undo: (result: ResultOf<S>) => CallbackResult,
): BuiltStep<ResultOf<S>> {
  checkFunction(undo, 'undoable: undo');
  return build('undoable', step, (scope, inner) => {
    const writes = writesAround(scope);
    if (!writes) {
      throw new TypeError(
        'redux-orchestra: undoable() ran outside a transaction. Wrap the flow in transaction().',
      );
    }
    scope.run(
      inner,
      (result, status) => {
        if (!inner || status !== Status.Succeeded) return scope.end(status, result);
        const write = createWrite(scope, () => undo(result as ResultOf<S>));
        if (scope.status && writes.goesOn) {
          // It was aborted in flight, so nobody gets its result.
          scope.defer((value, own) =>
            writes.takeBack(scope, valueOf(own, value), undefined, [write]),
          );
        } else {
          writes.list.push(write);
          scope.succeed(result);
        }
      },
      SHIELDED,
    );
  });
}
