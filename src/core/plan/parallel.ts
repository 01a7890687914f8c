// Runs steps together, for an inner array and for a group.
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
  const all = new Parallel(coreOf(scope), steps, toStep);
  if (!steps.length) scope.resume(() => scope.succeed([]));
  else if (concurrency < steps.length) all.beginLimited(concurrency);
  else all.beginFrom(0);
}

class Parallel {
  private results: unknown[];
  private missing: number;
  private free: (() => void) | undefined = undefined;

  constructor(
    private scope: CoreScope,
    private steps: Prepared[],
    private toStep?: ToStep,
  ) {
    this.results = new Array<unknown>((this.missing = steps.length));
  }

  beginLimited(concurrency: number): void {
    this.free = beginLimited(this.scope, this.steps.length, concurrency, (index) =>
      this.begin(index),
    );
  }

  beginFrom(index: number): void {
    const { scope, steps } = this;
    while (index < steps.length && scope.canContinue) this.begin(index++);
    if (index < steps.length) scope.resume(this.beginFrom.bind(this, index));
  }

  private begin(index: number): void {
    const { scope, steps, toStep } = this;
    const collect = this.collect.bind(this, index);
    const result = scope.runInline(
      toStep !== undefined ? toStep(steps[index], scope, index) : steps[index],
      collect,
    );
    if (result === scope) return;
    if (scope.canContinue) this.collect(index, result);
    else scope.resume(collect, result);
  }

  private collect(index: number, result: unknown): void {
    this.free?.();
    this.results[index] = result;
    if (!--this.missing) this.scope.succeed(this.results);
  }
}
