import { toThunk } from '../core/builder.js';
import type { Frame } from '../core/frame.js';
import { checkFunction } from '../core/input.js';
import { Status } from '../core/outcome.js';
import { Plan } from '../core/plan.js';
import { prepare } from '../core/prepare.js';
import { awaitValue, isThenable } from '../core/result.js';
import { createRun } from '../core/run.js';
import type { BuiltStep, Failure, StepDispatch } from '../core/types.js';
import { lazySignal } from './signal.js';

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

/** The index that tells the function's own outcome from a child's. */
const OWN = 1;

export function runTask(frame: Frame, work: (context: TaskContext) => unknown): void {
  const { runtime } = frame;
  const getSignal = lazySignal(frame);
  let live = 1;
  let result: unknown;

  frame.catches = true;
  frame.onChild = (status, value, index) => {
    if (index === OWN) {
      if (status !== Status.Succeeded) return frame.end(status, value);
      result = value;
    }
    if (!--live) frame.end(Status.Succeeded, result);
  };
  const dispatch = (step: unknown): unknown => {
    const child = prepare(step, frame.depth, 'task: step');
    live++;
    return createRun(runtime, child, frame);
  };
  const returned = work({
    get signal() {
      return getSignal();
    },
    getState: runtime.getState,
    dispatch: dispatch as StepDispatch,
    extra: runtime.extra,
  });
  if (isThenable(returned)) awaitValue(returned, frame, OWN);
  else frame.receive(Status.Succeeded, returned, OWN);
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
