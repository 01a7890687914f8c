import * as lib from 'redux-orchestra';
import { KEYS } from './scenario.js';

/**
 * Makes the step for a node. `at.path` names it, `at.run` is the run that it is made for, and
 * `at.mayOutlive` says that an abort of that run does not have to stop it at once.
 */
export function toStep({ kind, n, children }, at, world) {
  const { path } = at;
  const key = KEYS[n % 2];
  const limit = n > 2 ? { concurrency: n > 4 ? 2 : 1 } : {};
  const child = (index, mayOutlive = at.mayOutlive) =>
    toStep(children[index], { ...at, path: `${path}.${index}`, mayOutlive }, world);
  const all = () => children.map((_, index) => child(index));
  const leaf = (work) =>
    Object.defineProperty(() => world.started(at) && work(), 'name', { value: path });

  switch (kind) {
    case 'action':
      return { type: path, at };
    case 'gate':
      return leaf(() => world.gate(at).promise);
    case 'abortable':
      return leaf(() => {
        const gate = world.gate(at, true);
        return Object.assign(gate.promise, { abort: gate.stop });
      });
    case 'signal':
      return lib.task(({ signal }) => {
        const gate = world.started(at) && world.gate(at, true);
        signal.addEventListener('abort', gate.stop);
        return gate.promise;
      });
    case 'call':
      return lib.task(async ({ call }) =>
        call(toStep({ kind: 'abortable', n, children }, at, world)),
      );
    case 'fork':
      return lib.task(({ fork }) => void all().forEach((step) => fork(step)));
    case 'inbox':
      return lib.inbox('ping', ({ next, drain }) =>
        lib.sequence([lib.sequence([child(0)]), n % 2 ? next : drain]),
      );
    case 'failOn':
      return lib.failOn('ping', child(0));
    case 'throws':
      return leaf(() => {
        throw `${path} threw`;
      });
    case 'aborts':
      return leaf(() => world.abort(at.run));
    case 'falsy':
      return null;
    case 'delay':
      return lib.delay(n * 10);
    case 'waitFor':
      return lib.waitFor('ping');
    case 'cancel':
      return lib.cancel(key);
    case 'array':
      return all();
    case 'sequence':
    case 'race':
      return lib[kind](all());
    case 'parallel':
    case 'settled':
      return lib[kind](all(), limit);
    case 'group': {
      const types = ['start', 'success', 'error'].map((end) => `${path}/${end}`);
      return { types, payload: all().map((step) => () => step), sequence: n < 2, ...limit };
    }
    case 'task':
      return lib.task(async ({ dispatch }) => {
        if (n % 2) return Promise.allSettled(all().map(dispatch)).then(() => path);
        for (const step of all()) await dispatch(step).unwrap();
      });
    case 'chain':
    case 'recover':
      return lib[kind](child(0), () => child(1));
    case 'ensure':
      return lib.ensure(child(0), () => child(1, true));
    case 'undoable':
      return lib.undoable(child(0, true), () => child(1, true));
    case 'when':
      return lib.when(() => n > 0, child(0));
    case 'timeout':
      return lib.timeout(n * 10, child(0));
    case 'retry':
      return lib.retry(child(0), { attempts: 2, delay: (n % 2) * 10 });
    case 'transaction':
      return lib.transaction(child(0));
    case 'abortOn':
      return lib.abortOn(n ? 'ping' : AbortSignal.abort(), child(0));
    case 'latest':
    case 'queue':
    case 'track':
      return lib[kind](key, child(0));
    case 'shared':
      return lib.shared(key, child(0, true));
    case 'debounce':
    case 'throttle':
      return lib[kind](key, 10, child(0));
    case 'flow':
      return lib.createFlow(path, () => child(0))();
    case 'thunk':
      // Its run can only be aborted once the thunk has returned it.
      return (dispatch) => dispatch([child(0, true)]);
  }
}
