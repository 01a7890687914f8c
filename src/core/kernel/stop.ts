// What follows once `propagate` has marked the fibers that stop: their hooks run, and they are let go.
import type { Outcome, Then } from './outcome.js';
import type { Callback } from './scheduler.js';

/** A fiber, as far as its stop is concerned. */
export interface Stopping extends Outcome {
  stopHooks: Then[] | undefined;
  readonly entries: number;
  report(error: unknown): void;
  release(): void;
  whenExited(callback: Callback): void;
}

/** No hook runs before all are marked, or it could wake a fiber that has not heard yet. */
export function stopMarked(branches: Stopping[][]): void {
  for (const branch of branches) for (const fiber of branch) callStopHooks(fiber);
  releaseAll(branches, 0);
}

function callStopHooks(fiber: Stopping): void {
  const hooks = fiber.stopHooks;
  if (!hooks) return;
  fiber.stopHooks = undefined;
  for (const hook of hooks) {
    try {
      hook(fiber.value, fiber.status);
    } catch (error) {
      fiber.report(error);
    }
  }
}

/** A cause completes before the fibers that it has stopped, so they wait while its code runs. */
function releaseAll(branches: Stopping[][], index: number): void {
  while (index < branches.length) {
    const branch = branches[index++];
    for (const fiber of branch) fiber.release();
    if (branch[0].entries && index < branches.length) {
      return branch[0].whenExited(releaseAll.bind(null, branches, index));
    }
  }
}
