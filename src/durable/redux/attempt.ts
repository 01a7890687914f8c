import { runTask } from '../../builders/task/task.js';
import { TimeoutError } from '../../builders/time/timeoutError.js';
import { setTimer } from '../../builders/time/timer.js';
import { ignore, isThenable } from '../../core/input/values.js';
import { type Outcome, Status, valueOf } from '../../core/kernel/outcome.js';
import { CATCH_ALL } from '../../core/plan/catches.js';
import { prepareIn } from '../../core/plan/operations.js';
import { Plan, Trait } from '../../core/plan/plan.js';
import type { Scope } from '../../core/plan/scope.js';
import { createChildRun, whenEnded } from '../../core/runtime/run.js';
import { failureIn } from '../errors/failedResult.js';
import type { Attempt } from '../model/contracts.js';
import { ToolkitRequests } from './toolkitRequests.js';

// One try of a stage or an undo, as a step.

/** A failure that the stage has returned counts as thrown. */
function outcomeOf(status: Status, value: unknown, requests: ToolkitRequests): Outcome {
  if (status !== Status.Succeeded) return { status, value };
  const error = requests.isSkipped
    ? new Error("redux-orchestra: a stage's thunk has not run, since its condition said no.")
    : failureIn(value);
  return error ? { status: Status.Failed, value: requests.unwrap(error) } : { status, value };
}

/** Calls a stage or an undo, and runs the step or awaits the promise that it returns. */
export function startAttempt(
  job: Scope,
  label: string,
  call: (getSignal: () => AbortSignal) => unknown,
  timeout: number,
): Attempt {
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
    answer: new Promise((resolve) =>
      whenEnded(run, (value, status) => {
        const outcome = outcomeOf(status, value, requests);
        resolve({ ...outcome, hasTimedOut, evidence: requests.evidenceFor(outcome.value) });
      }),
    ),
    abort: () => run.abort('cancelled'),
  };
}
