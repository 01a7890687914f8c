// Runs steps together, for an inner array and for a group.
import { Status, type Then } from '../kernel/outcome.js';
import { beginLimited } from './limit.js';
import { coreOf, type CoreScope, type Prepared, type Scope } from './scope.js';
import type { ToStep } from './sequence.js';

/** Runs the steps together, and ends the scope with the list of their results. */
export function runParallel(
  scope: Scope,
  steps: Prepared[],
  concurrency = Infinity,
  toStep?: ToStep,
): void {
  if (steps.length === 0) return scope.resume(scope.succeed, []);
  const parallel = new Parallel(coreOf(scope), steps, toStep);
  if (concurrency >= steps.length) parallel.begin(0, steps.length);
  else parallel.limit(concurrency);
}

class Parallel {
  private results: unknown[];
  private missing: number;
  private onResult: Then = this.collect.bind(this);
  /** Frees a slot, if there is a limit. */
  private free: (() => void) | undefined = undefined;

  constructor(
    private scope: CoreScope,
    private steps: Prepared[],
    private toStep: ToStep | undefined,
  ) {
    this.results = new Array<unknown>(steps.length);
    this.missing = steps.length;
  }

  limit(concurrency: number): void {
    this.free = beginLimited(this.scope, this.steps.length, concurrency, (index) =>
      this.begin(index, index + 1),
    );
  }

  /** Starts the steps from `index` up to `end`. */
  begin(index: number, end: number): void {
    const { scope, steps, toStep, onResult } = this;
    for (; index < end; index++) {
      if (!scope.canContinue) return scope.resume(this.begin.bind(this, index, end));
      const step = toStep === undefined ? steps[index] : toStep(steps[index], scope, index);
      const result = scope.runInline(step, onResult, index);
      if (result === scope) continue;
      if (scope.canContinue) this.collect(result, Status.Succeeded, index);
      else scope.resume(this.collect.bind(this, result, Status.Succeeded, index));
    }
  }

  private collect(result: unknown, _: Status, index?: number): void {
    if (this.free !== undefined) this.free();
    this.results[index!] = result;
    if (--this.missing === 0) this.scope.succeed(this.results);
  }
}
