// Runs steps together, for an inner array and for a group.
import type { Then } from '../kernel/outcome.js';
import { beginLimited } from './limit.js';
import { coreOf, type CoreScope, type Prepared, type Scope } from './scope.js';
import type { ToStep } from './sequence.js';

/** The steps of a list, and what hears of each result. */
interface List {
  scope: CoreScope;
  steps: Prepared[];
  toStep: ToStep | undefined;
  collect: Then;
}

/** Runs the steps together, and ends the scope with the list of their results. */
export function runParallel(
  scope: Scope,
  steps: Prepared[],
  concurrency = Infinity,
  toStep?: ToStep,
): void {
  const total = steps.length;
  const results = new Array<unknown>(total);
  let missing = total;
  let freeSlot: (() => void) | undefined;
  const collect: Then = (result, _, index) => {
    freeSlot?.();
    results[index!] = result;
    if (--missing === 0) scope.succeed(results);
  };

  const list = { scope: coreOf(scope), steps, toStep, collect };
  if (total === 0) scope.resume(scope.succeed, results);
  else if (concurrency >= total) begin(list, 0, total);
  else freeSlot = beginLimited(scope, total, concurrency, begin.bind(null, list));
}

/** Starts the steps from `index` up to `end`. */
function begin(list: List, index: number, end = index + 1): void {
  const { scope, steps, toStep, collect } = list;
  for (; index < end; index++) {
    if (!scope.canContinue) return scope.resume(begin.bind(null, list, index, end));
    const step = toStep === undefined ? steps[index] : toStep(steps[index], scope, index);
    const result = scope.runInline(step, collect, index);
    if (result !== scope) scope.deliver(collect, result, index);
  }
}
