// What follows once `propagate` has marked the jobs that stop: their hooks run, and they are let go.
import type { Outcome, Then } from './outcome.js';
import type { Task } from './scheduler.js';

/** A job, as far as its stop is concerned. */
export interface Stopping extends Outcome {
  stopHooks: Then[] | undefined;
  readonly entries: number;
  report(error: unknown): void;
  release(): void;
  whenExited(task: Task): void;
}

/** No hook runs before all are marked, or it could wake a job that has not heard yet. */
export function stopMarked(branches: Stopping[][]): void {
  for (const branch of branches) for (const job of branch) callStopHooks(job);
  releaseAll(branches, 0);
}

function callStopHooks(job: Stopping): void {
  const hooks = job.stopHooks;
  if (!hooks) return;
  job.stopHooks = undefined;
  for (const hook of hooks) {
    try {
      hook(job.value, job.status);
    } catch (error) {
      job.report(error);
    }
  }
}

/** A cause completes before the jobs that it has stopped, so they wait while its code runs. */
function releaseAll(branches: Stopping[][], index: number): void {
  while (index < branches.length) {
    const branch = branches[index++];
    for (const job of branch) job.release();
    if (branch[0].entries && index < branches.length) {
      return branch[0].whenExited(releaseAll.bind(null, branches, index));
    }
  }
}
