import { checkBoolean, checkFunction, checkOptions, checkString } from '../../core/input/checks.js';
import { toThunk } from '../../core/plan/builder.js';
import { withAnswer } from '../../core/plan/operations.js';
import { Plan } from '../../core/plan/plan.js';
import type { Scope } from '../../core/plan/scope.js';
import type { BuiltStep } from '../../core/types/steps.js';
import { commandAll, commandOne } from '../commands/chooseJobs.js';
import { copyData } from '../format/copyData.js';
import type { Command, JobSummary } from '../model/contracts.js';
import type { Lifecycle } from '../relay/lifecycle.js';
import { whenSynced } from '../relay/synced.js';
import { failureOfOutbox, openOutboxOf } from './currentOutbox.js';
import { checkNotInStage } from './steps.js';

// The steps that retry, cancel or discard jobs, and the one that waits for them.

export interface RetryJobOptions {
  /** A new argument for a held job. */
  arg?: unknown;
}

export interface CancelJobOptions {
  /** Cancels only if no request of the job can have left. */
  ifUnsent?: boolean;
}

/** A step that asks the open outbox, and calls `otherwise` if there is none. */
function askOutbox<T>(
  kind: string,
  ask: (lifecycle: Lifecycle, scope: Scope) => Promise<T>,
  otherwise: (scope: Scope) => T,
  label?: string,
): BuiltStep<T> {
  const run = (scope: Scope): void => {
    const outbox = openOutboxOf(scope);
    withAnswer(scope, outbox ? ask(outbox.lifecycle, scope) : otherwise(scope), (result) =>
      scope.succeed(result),
    );
  };
  return toThunk(new Plan(kind, run, undefined, label));
}

export function stepForOne(id: string, command: Command): BuiltStep<boolean> {
  const kind = `${command.kind}Job`;
  checkString(id, `${kind}: id`);
  const ask = ({ relay }: Lifecycle): Promise<boolean> => {
    if (command.kind !== 'retry' || !command.change) return commandOne(relay, id, command);
    const arg = copyData(
      command.change.arg,
      'retryJob: options.arg',
      relay.parts.settings.hasDefaultStorage,
    );
    return commandOne(relay, id, { ...command, change: { arg } });
  };
  return askOutbox(kind, ask, () => false, id);
}

function stepForAll(command: Command, filter?: (job: JobSummary) => unknown): BuiltStep<number> {
  const kind = `${command.kind}Jobs`;
  if (filter !== undefined) checkFunction(filter, `${kind}: filter`);
  const withoutOutbox = (scope: Scope): number => {
    if (command.kind === 'retry') return 0;
    // A count of 0 would say that no job is left.
    throw (
      failureOfOutbox(scope)?.error ??
      new TypeError(
        `redux-orchestra: ${kind}() needs an open outbox. Dispatch it before cancelAll().`,
      )
    );
  };
  return askOutbox(kind, ({ relay }) => commandAll(relay, command, filter), withoutOutbox);
}

/**
 * A step that ends a job's wait before its next try, or tries a stuck job again, whatever its age.
 * With `arg`, it tries a held job again with that argument. It gives `false` if there is no such job.
 *
 * @example
 * dispatch(retryJob(job.id, { arg: { ...edit, version: theirs.version } }));
 */
export function retryJob(id: string, options: RetryJobOptions = {}): BuiltStep<boolean> {
  checkOptions(options, 'retryJob: options', { arg: null });
  return stepForOne(id, {
    kind: 'retry',
    change: 'arg' in options ? { arg: options.arg } : undefined,
  });
}

/**
 * A step that undoes a job's finished stages, and ends the job with `abort`. The job may still
 * succeed, if its last request had already reached the server.
 *
 * @example
 * dispatch(cancelJob(job.id));
 */
export function cancelJob(id: string, options: CancelJobOptions = {}): BuiltStep<boolean> {
  checkOptions(options, 'cancelJob: options', { ifUnsent: checkBoolean });
  return stepForOne(id, { kind: 'cancel', ifUnsent: options.ifUnsent });
}

/**
 * A step that removes a job with no further request, so nothing is undone. If the job's flow is
 * known, its `abort` action is dispatched.
 *
 * @example
 * dispatch(discardJob(job.id));
 */
export const discardJob = (id: string): BuiltStep<boolean> => stepForOne(id, { kind: 'discard' });

/**
 * A step that retries each job which passes the filter, in any tab, and gives how many. Without a
 * filter it is a "sync now": it ends every wait, and leaves stuck jobs alone.
 *
 * @example
 * <button onClick={() => dispatch(retryJobs())}>Sync now</button>
 */
export const retryJobs = (filter?: (job: JobSummary) => unknown): BuiltStep<number> =>
  stepForAll({ kind: 'retry', unlessStuck: !filter }, filter);

/**
 * A step that cancels each job which passes the filter, or all jobs, in any tab, and gives how many.
 *
 * @example
 * dispatch(cancelJobs((job) => job.flow === upload.typePrefix));
 */
export const cancelJobs = (filter?: (job: JobSummary) => unknown): BuiltStep<number> =>
  stepForAll({ kind: 'cancel' }, filter);

/**
 * A step that discards each job which passes the filter, or all jobs, in any tab, and gives how many.
 * Without a filter it also removes the stored ids, so that a sign-out leaves nothing behind.
 *
 * @example
 * dispatch(ensure(discardJobs(), () => [cancelAll(), signedOut()]));
 */
export const discardJobs = (filter?: (job: JobSummary) => unknown): BuiltStep<number> =>
  stepForAll({ kind: 'discard' }, filter);

/**
 * A step that waits until each job so far has ended or is stuck, in any tab. It gives `true` if all
 * have ended, well or not, and `false` if one is stuck or suspended, or no outbox is open.
 *
 * @example
 * if (await dispatch(synced())) dispatch(allSent());
 */
export function synced(): BuiltStep<boolean> {
  const ask = (lifecycle: Lifecycle, scope: Scope): Promise<boolean> => {
    const check = (): void => checkNotInStage(scope, 'synced() is');
    check();
    // By the next microtask, a stage's thunk may have returned this run.
    const late = Promise.resolve().then(check);
    return Promise.all([whenSynced(lifecycle), late]).then(([isSynced]) => isSynced);
  };
  return askOutbox('synced', ask, () => false);
}
