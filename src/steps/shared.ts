import { Status } from '../core/outcome.js';
import type { Prepared } from '../core/plan.js';
import type { Scope } from '../core/scope.js';
import { createSharedWork, type SharedWork } from '../core/share.js';
import type { BuiltStep, ResultOf, Step } from '../core/types.js';
import { JOURNAL } from './journal.js';
import { buildKeyed, enter, type Entry } from './keys.js';

interface Work {
  shared: SharedWork;
  /** Resolves when the work has ended. It is made for those who come while the work is stopping. */
  ended?: Promise<void>;
  onEnd?: () => void;
}

function joinOrStart(scope: Scope, step: Prepared, entry: Entry<Work>): void {
  const old = entry.own;
  if (old?.shared.scope.status === Status.Running) return old.shared.join(scope);
  if (old) {
    // Two cleanups that want each other's keys would wait for ever.
    if (!old.shared.addHeir(scope)) return scope.run(step);
    old.ended ??= new Promise((resolve) => (old.onEnd = resolve));
    return scope.wait(old.ended, () => joinOrStart(scope, step, entry));
  }
  const shared = createSharedWork(scope);
  const work: Work = (entry.own = { shared });
  enter(shared.scope, entry, () => {
    entry.own = undefined;
    work.onEnd?.();
  });
  scope.find(JOURNAL)?.nest(shared.scope, shared.callers);
  shared.join(scope);
  shared.start(step);
}

/**
 * Joins the run under the key, or starts it. The work is aborted when every caller has left.
 *
 * @example
 * dispatch([shared('token', refreshToken()), fetchInbox()]);
 */
export function shared<const S extends Step>(key: string, step: S): BuiltStep<ResultOf<S>> {
  return buildKeyed('shared', key, step, (scope, inner, entry: Entry<Work>) => {
    enter(scope, entry);
    joinOrStart(scope, inner, entry);
  });
}
