import { runTask } from '../../builders/task/task.js';
import { TimeoutError } from '../../builders/time/timeoutError.js';
import { setTimer } from '../../builders/time/timer.js';
import { ignore, isPlainObject, isThenable } from '../../core/input/values.js';
import { type Outcome, Status, valueOf } from '../../core/kernel/outcome.js';
import { CATCH_ALL } from '../../core/plan/catches.js';
import { prepareIn } from '../../core/plan/operations.js';
import { Plan, Trait } from '../../core/plan/plan.js';
import type { Scope } from '../../core/plan/scope.js';
import { createChildRun, whenEnded } from '../../core/runtime/run.js';
import { copyOf } from '../format/copyData.js';
import { idempotencyKeyOf } from '../format/keys.js';
import type { JobRecord } from '../format/record.js';
import type { Attempt, Definition } from '../model/contracts.js';
import { argOf, isUndoing, openIndexOf } from '../model/rules.js';
import { ToolkitRequests } from './toolkitRequests.js';

// One try of a stage or an undo, as a step.

/** The error that a stage's result stands for, if it is a failure. Only its top is looked at. */
function failureIn(result: unknown): unknown {
  if (typeof result === 'string' && /^\s*<(!doctype html|html)/i.test(result)) {
    return new TypeError(
      'redux-orchestra: a stage has given an HTML page. If that is its true result, return { html }.',
    );
  }
  const { error, ok, headers } = Object(result);
  const isFailedResponse = ok === false && !!headers && !isPlainObject(result);
  return error || isFailedResponse ? result : undefined;
}

/** Many clients return a failure in place of throwing it. Taken as a result, it would lose the write. */
function outcomeOf(status: Status, value: unknown, requests: ToolkitRequests): Outcome {
  if (status !== Status.Succeeded) return { status, value };
  const error = requests.isSkipped
    ? new Error("redux-orchestra: a stage's thunk has not run, since its condition said no.")
    : failureIn(value);
  return error ? { status: Status.Failed, value: error } : { status, value };
}

/** The label of the stage or the undo that is open, and the function that calls it with copies. */
function openCallOf(
  jobId: string,
  record: JobRecord,
  flow: Definition,
): [string, (getSignal: () => AbortSignal) => unknown] {
  const index = openIndexOf(record);
  const isUndo = isUndoing(record);
  const { name, run, undo } = flow.stages[index];
  const arg = copyOf(record.group ? record.group.arg : argOf(record));
  const finished = copyOf(record.stages.slice(0, isUndo ? index + 1 : index));
  const call = (getSignal: () => AbortSignal): unknown => {
    const context = {
      idempotencyKey: idempotencyKeyOf(jobId, index, record.stages[index].round, isUndo),
      results: Object.fromEntries(finished.map((stage) => [stage.name, stage.result])),
      get signal() {
        return getSignal();
      },
    };
    return (isUndo ? undo! : run)(arg as never, context as never);
  };
  return [isUndo ? `undo ${name}` : name, call];
}

/** Calls a stage or an undo, and runs the step or awaits the promise that it returns. */
export function startAttempt(
  job: Scope,
  jobId: string,
  record: JobRecord,
  flow: Definition,
  timeout: number,
): Attempt {
  const [label, call] = openCallOf(jobId, record, flow);
  const requests = new ToolkitRequests();
  let hasTimedOut = false;
  const runStage = (scope: Scope): void => {
    let controller: AbortController | undefined;
    const getSignal = (): AbortSignal => {
      if (controller) return controller.signal;
      const own = (controller = new AbortController());
      // It does not fire at a failure, so that `decide` can still read the body of a response.
      scope.onStop((value, status) => {
        if (hasTimedOut || status === Status.Aborted) own.abort(valueOf(status, value));
      });
      return own.signal;
    };
    const onTimeout = (): void => {
      hasTimedOut = true;
      scope.fail(new TimeoutError(timeout, label));
    };
    if (timeout < Infinity) scope.onStop(setTimer(timeout, onTimeout));

    requests.listenIn(scope);
    const work = call(getSignal);
    if (isThenable(work)) runTask(scope, () => requests.followPromise(work));
    else scope.run(requests.followStep(prepareIn(scope, work, `${label}: the returned step`)));
  };
  const run = createChildRun(
    job,
    new Plan('stage', runStage, undefined, label).with(Trait.NamedByLabel),
    CATCH_ALL,
  );
  run.catch(ignore);
  return {
    outcome: new Promise((resolve) =>
      whenEnded(run, (value, status) => {
        const outcome = outcomeOf(status, value, requests);
        resolve({ ...outcome, hasTimedOut, evidence: requests.evidenceFor(outcome.value) });
      }),
    ),
    abort: () => run.abort('cancelled'),
  };
}
