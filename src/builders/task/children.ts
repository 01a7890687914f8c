// The children of a task or of a cleanup, which ends only after all of them have.
import { ignore } from '../../core/input/values.js';
import { Status } from '../../core/kernel/outcome.js';
import { CATCH_ABORTS, CATCH_FAILURES_AND_ABORTS, isCatchable } from '../../core/plan/catches.js';
import { prepareIn } from '../../core/plan/operations.js';
import type { ChildOptions, Prepared, Scope } from '../../core/plan/scope.js';
import { createPromise, createChildRun } from '../../core/runtime/run.js';
import type { Run, TaskDispatch } from '../../core/types/steps.js';
import { calleeOf, callPlan, type Call } from './call.js';

/** A loop that catches its refusals would spin in microtasks, and no timer would ever run again. */
const MAX_REFUSALS = 100;

function never(): Run<unknown> {
  const promise = new Promise(ignore);
  return Object.assign(promise, { abort: ignore, unwrap: () => promise });
}

export class Children {
  readonly dispatch = this.startChild.bind(this) as TaskDispatch;
  readonly fork = this.startFork.bind(this) as TaskDispatch;
  readonly call = this.startCall.bind(this) as Call;
  /** Is called when the function, or a child, has ended. */
  readonly endOne = this.countDown.bind(this);

  /** The function itself counts as one. */
  private live = 1;
  private isThrough = false;
  private refusals = 0;
  private isRefusing = false;

  constructor(
    private scope: Scope,
    private onThrough: () => void,
  ) {}

  /** Starts a child whose failure or abort only rejects its own run. */
  private startChild(step: unknown): Run<unknown> {
    return this.start(step, 'task: step', CATCH_FAILURES_AND_ABORTS);
  }

  /** Starts a child whose failure is the task's too, so its run need not report it. */
  private startFork(step: unknown): Run<unknown> {
    const run = this.start(step, 'fork: step', CATCH_ABORTS);
    run.catch(ignore);
    return run;
  }

  private startCall(fn: unknown, ...args: unknown[]): Promise<unknown> {
    const callee = calleeOf(fn);
    if (!this.mayStart()) return never();
    this.live++;
    return createPromise(
      this.scope,
      callPlan(callee, args),
      CATCH_FAILURES_AND_ABORTS,
      this.endOne,
    );
  }

  private countDown(): void {
    if (--this.live || this.isThrough) return;
    this.isThrough = true;
    this.onThrough();
  }

  private start(step: unknown, place: string, options: ChildOptions): Run<unknown> {
    if (!this.mayStart()) return never();
    const child = prepareChild(this.scope, step, place);
    this.live++;
    return createChildRun(this.scope, child, options, this.endOne);
  }

  /** Is asked before each child. It says no once a stopped function has kept on trying. */
  private mayStart(): boolean {
    if (this.scope.status && !this.isRefusing) {
      // Whatever is started before a refusal can have arrived counts as one.
      this.isRefusing = true;
      this.refusals++;
      void Promise.resolve().then(() => (this.isRefusing = false));
    }
    return this.refusals <= MAX_REFUSALS + 1;
  }
}

/** Bad input is thrown at the function. Nesting too deep also fails the task, whatever that catches. */
function prepareChild(scope: Scope, step: unknown, place: string): Prepared {
  try {
    return prepareIn(scope, step, place);
  } catch (error) {
    if (!isCatchable(Status.Failed, error)) scope.fail(error);
    throw error;
  }
}
