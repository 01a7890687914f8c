// Runs a user's function whose `dispatch` starts children: a task's, or a cleanup's.
import { DEV } from '../../core/input/mode.js';
import { isThenable } from '../../core/input/values.js';
import { Status, type Outcome } from '../../core/kernel/outcome.js';
import { suspend } from '../../core/plan/operations.js';
import type { Scope } from '../../core/plan/scope.js';
import { readRejection } from '../../core/redux/readOutcome.js';
import { printLateBug } from '../../diagnostics/inspect.js';
import { Children } from './children.js';
import { followPromise } from './followPromise.js';

/** Makes the outcome that the value of the function's promise stands for, unless it is the result. */
export type ReadValue = (value: unknown, promise: PromiseLike<unknown>) => Outcome | undefined;

/** Once the function and its children are through, `then` gets the result. */
export function runFunction(
  scope: Scope,
  work: (children: Children) => unknown,
  read: ReadValue,
  then: (result: unknown) => void,
): void {
  let result: unknown;
  const children = new Children(scope, () => then(result));
  const finish = (value: unknown): void => {
    result = value;
    children.endOne();
  };

  const returned = work(children);
  if (!isThenable(returned)) return finish(returned);
  const promise = Promise.resolve(returned);
  if (DEV) printLateBug(scope, promise);
  const onSettled = (value: unknown, status: Status): void => {
    const outcome =
      status === Status.Succeeded ? read(value, returned) : readRejection(scope, returned, value);
    if (!outcome) finish(value);
    else if (outcome.status === Status.Succeeded) finish(outcome.value);
    else scope.end(outcome.status, outcome.value);
  };
  followPromise(scope, promise, suspend(scope, onSettled));
}
