import { toThunk } from '../core/builder.js';
import { checkFunction } from '../core/input.js';
import { Plan } from '../core/plan.js';
import type { Scope } from '../core/scope.js';
import { readValue } from '../core/toolkit.js';
import type { BuiltStep, Failure, StepDispatch } from '../core/types.js';
import { runFunction } from './function.js';
import { signalOf } from './signal.js';

export interface TaskContext<State = unknown, Extra = unknown> {
  /** Fires when the task is aborted, or fails. */
  readonly signal: AbortSignal;
  getState: () => State;
  /** Starts a step as a child of the task. */
  dispatch: StepDispatch;
  /** The `extra` option of `createOrchestra`. */
  extra: Extra;
}

export type TaskResult<T> = T extends PromiseLike<unknown> ? Exclude<Awaited<T>, Failure> : T;

export function runTask(scope: Scope, work: (context: TaskContext) => unknown): void {
  const { getState, extra } = scope.store;
  let signal: AbortSignal | undefined;
  const call = (dispatch: StepDispatch): unknown =>
    work({
      // It is made on demand, since most tasks never ask for it.
      get signal() {
        return (signal ??= signalOf(scope));
      },
      getState,
      dispatch,
      extra,
    });
  runFunction(
    scope,
    call,
    (value) => readValue(scope, value),
    (result) => scope.succeed(result),
  );
}

/**
 * Free-form async code. What it dispatches belongs to it, and is aborted with it.
 *
 * @example
 * task(async ({ signal }) => (await fetch('/api/user', { signal })).json());
 */
export function task<T, State = unknown, Extra = unknown>(
  work: (context: TaskContext<State, Extra>) => T,
): BuiltStep<TaskResult<T>> {
  checkFunction(work, 'task: work');
  return toThunk(new Plan('task', runTask, work, work.name));
}
