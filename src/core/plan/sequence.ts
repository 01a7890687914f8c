// Runs steps in order. It is a loop, so a sequence of any length needs no stack.
import { Status, type Then } from '../kernel/outcome.js';
import { coreOf, type CoreScope, type Prepared, type Scope } from './scope.js';

/** Turns a list's entry into its step, when its turn comes. */
export type ToStep = (entry: Prepared, scope: CoreScope, index: number) => Prepared;

/** Runs the steps in order, and ends the scope with the last one's result. */
export function runSequence(scope: Scope, steps: Prepared[], toStep?: ToStep): void {
  new Sequence(coreOf(scope), steps, toStep).advance(undefined, Status.Succeeded);
}

class Sequence {
  private index = 0;
  private goOn: Then = this.advance.bind(this);

  constructor(
    private scope: CoreScope,
    private steps: Prepared[],
    private toStep: ToStep | undefined,
  ) {}

  /** Goes on from the end of a step, until one has to be waited for. */
  advance(result: unknown, status: Status): void {
    const { scope, steps, toStep, goOn } = this;
    if (status === Status.TailCall) return runSequence(scope, [result]);
    while (scope.canContinue) {
      if (this.index === steps.length) return scope.succeed(result);
      const index = this.index++;
      const step = toStep === undefined ? steps[index] : toStep(steps[index], scope, index);
      result = scope.runInline(step, goOn, undefined, this.index === steps.length);
      if (result === scope) return;
    }
    scope.resume(goOn, result, Status.Succeeded);
  }
}
