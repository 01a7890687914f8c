import { ignore } from '../core/outcome.js';
import type { Plan } from '../core/plan.js';
import { createRunBeside } from '../core/run.js';
import type { Scope } from '../core/scope.js';

/** Steps that run after another, newest first and safe from abort, however that one ends. */
export class Cleanups {
  private plans: Plan[] = [];
  private isOver = false;

  constructor(private scope: Scope) {
    scope.defer(() => this.succeed());
  }

  /** One that comes too late to be waited for runs at once, on its own. */
  add(plan: Plan): void {
    if (this.isOver) createRunBeside(this.scope, plan).catch(ignore);
    else this.plans.push(plan);
  }

  /** The step goes on running until the cleanups are through, so that one which fails makes it fail. */
  succeed(result?: unknown): void {
    const { scope } = this;
    const plan = this.plans.pop();
    if (plan) return scope.shield(plan, () => this.succeed(result));
    this.isOver = true;
    scope.succeed(result);
  }
}
