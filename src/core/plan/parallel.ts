// Runs steps together, for an inner array and for a group.
import { ignore } from '../input/values.js';
import { Status, type Then } from '../kernel/outcome.js';
import { beginLimited } from './limit.js';
import { coreOf, type CoreScope, type Prepared, type Scope } from './scope.js';
import type { ToStep } from './sequence.js';

interface Parallel {
  scope: CoreScope;
  steps: Prepared[];
  toStep: ToStep | undefined;
  results: unknown[];
  missing: number;
  /** Hears of the result of each step that had to be waited for. */
  onResult: Then;
  /** Frees a slot, if there is a limit. */
  free: (() => void) | undefined;
}

/** Runs the steps together, and ends the scope with the list of their results. */
export function runParallel(
  scope: Scope,
  steps: Prepared[],
  concurrency = Infinity,
  toStep?: ToStep,
): void {
  const total = steps.length;
  const all: Parallel = {
    scope: coreOf(scope),
    steps,
    toStep,
    results: new Array<unknown>(total),
    missing: total,
    onResult: ignore,
    free: undefined,
  };
  all.onResult = collect.bind(all);
  if (total === 0) scope.resume(scope.succeed, []);
  else if (concurrency >= total) begin(all, 0, total);
  else limit(all, concurrency);
}

function limit(all: Parallel, concurrency: number): void {
  all.free = beginLimited(all.scope, all.steps.length, concurrency, (index) =>
    begin(all, index, index + 1),
  );
}

/** Starts the steps from `index` up to `end`. */
function begin(all: Parallel, index: number, end: number): void {
  const { scope, steps, toStep, onResult } = all;
  for (; index < end; index++) {
    if (!scope.canContinue) return scope.resume(begin.bind(null, all, index, end));
    const step = toStep === undefined ? steps[index] : toStep(steps[index], scope, index);
    const result = scope.runInline(step, onResult, index);
    if (result === scope) continue;
    if (scope.canContinue) collect.call(all, result, Status.Succeeded, index);
    else scope.resume(collect.bind(all, result, Status.Succeeded, index));
  }
}

function collect(this: Parallel, result: unknown, _: Status, index?: number): void {
  if (this.free !== undefined) this.free();
  this.results[index!] = result;
  if (--this.missing === 0) this.scope.succeed(this.results);
}
