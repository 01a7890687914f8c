import { checkFunction, checkOptions, checkTime } from '../../core/input/checks.js';
import { DEV } from '../../core/input/mode.js';
import { build } from '../../core/plan/builder.js';
import { withAnswer } from '../../core/plan/operations.js';
import type { Prepared, Scope } from '../../core/plan/scope.js';
import type { RegisteredState } from '../../core/types/register.js';
import type { BuiltStep, ResultOf, Step } from '../../core/types/steps.js';
import { noteResultTaken } from '../../diagnostics/missedFailures.js';
import { waitPlan } from './delay.js';

export interface PollOptions<Result = unknown, State = RegisteredState> {
  /** Ends the poll with a result for which it holds. Default: the poll goes on until it is aborted. */
  until?: (result: Result, state: State) => unknown;
}

/**
 * Runs a step, waits, and repeats. A failure ends it, so wrap the step in `retry` or `recover` to
 * go on.
 *
 * @example
 * const job = await dispatch(poll(1000, fetchJob(id), { until: (job) => job.isDone }));
 */
export function poll<const S extends Step, State = RegisteredState>(
  ms: number,
  step: S,
  options: PollOptions<ResultOf<S>, State> = {},
): BuiltStep<ResultOf<S>> {
  ms = checkTime(ms, 'poll: ms');
  checkOptions(options, 'poll: options', { until: checkFunction });
  const { until } = options;
  const wait = waitPlan('delay', ms);

  const run = (scope: Scope, inner: Prepared): void => {
    const round = (): void =>
      scope.run(inner, (result) => {
        if (DEV && until) noteResultTaken(scope);
        const answer = until?.(result as ResultOf<S>, scope.store.getState() as State);
        withAnswer(scope, answer, (isDone) =>
          isDone ? scope.succeed(result) : scope.run(wait, round),
        );
      });
    round();
  };
  return build('poll', step, run, `${ms} ms`);
}
