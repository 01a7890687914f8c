import { abortStep } from '../plan/operations.js';
import type { Scope } from '../plan/scope.js';
import { type StateKey, stateOf } from '../plan/state.js';
import { Frame, frameOfScope } from '../runtime/frame.js';
import { waitingFor } from './ancestors.js';
import { isAround } from './walk.js';
import { enrol, isWatcher, membersOf, WATCHERS } from './watchers.js';

// A service is a watcher that `cancelAll` closes. As with any watcher, `idle` waits only for its children.

/** For each open service, the function that closes it. Its promise resolves once it has closed. */
const SERVICES: StateKey<Map<Scope, () => Promise<unknown>>> = 'services';

export function addService(scope: Scope, close: () => Promise<unknown>): void {
  enrol(scope, WATCHERS);
  const services = stateOf(scope, SERVICES, () => new Map()).set(scope, close);
  scope.onStop(() => services.delete(scope));
}

/**
 * Closes the services for a `cancelAll`, and gives those that it can simply abort. An abort would take
 * along all that is in or beside a service. Where that is a watcher or the `cancelAll` itself, the
 * service ends once it has closed.
 */
export function closeServices(asker: Scope): Scope[] {
  const services = stateOf(asker, SERVICES);
  const toAbort: Scope[] = [];
  services?.forEach((close, service) => {
    services.delete(service);
    const closed = close();
    const toSpare = [asker, ...Array.from(membersOf(asker, WATCHERS))];
    if (toSpare.some((other) => isBeside(other, service)))
      void closed.then(() => service.succeed());
    else if (isInside(asker, service)) void closed.then(() => abortStep(service, 'cancelled'));
    else toAbort.push(service);
  });
  return toAbort;
}

const isInside = (inner: Scope, outer: Scope): boolean =>
  isAround(frameOfScope(outer), frameOfScope(inner));

/** Whether a step is outside a service, but in the same run or the same step of a watcher. */
function isBeside(other: Scope, service: Scope): boolean {
  const isTop = ({ parent }: Frame): boolean => !!parent && isWatcher(parent);
  const around = Array.from(waitingFor(frameOfScope(service), isTop));
  return !isInside(other, service) && around.some((one) => one.parent && isInside(other, one));
}
