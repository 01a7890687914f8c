import { ignore } from '../../core/input/values.js';
import { SHIELDED } from '../../core/plan/catches.js';
import type { Plan } from '../../core/plan/plan.js';
import type { Scope } from '../../core/plan/scope.js';
import { createRun } from '../../core/runtime/run.js';

/** Steps that run after another, newest first and safe from abort, however that one ends. */
export class Cleanups {
  private plans: Plan[] = [];
  private isOver = false;

  constructor(private scope: Scope) {
    scope.defer(() => this.succeed());
  }

  /** One that comes too late to be waited for runs at once, on its own. */
  add(plan: Plan): void {
    if (this.isOver) createRun(this.scope, plan).catch(ignore);
    else this.plans.push(plan);
  }

  /** The step goes on running until the cleanups are through, so that one which fails makes it fail. */
  succeed(result?: unknown): void {
    const { scope } = this;
    const plan = this.plans.pop();
    if (plan) return scope.run(plan, () => this.succeed(result), SHIELDED);
    this.isOver = true;
    scope.succeed(result);
  }
}
