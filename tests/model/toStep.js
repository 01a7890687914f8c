import { createAsyncThunk } from '@reduxjs/toolkit';
import * as lib from 'redux-orchestra';

/** What a store's `dispatch` gives a run for. */
export const asFlow = (step) =>
  Array.isArray(step) || step?.orchestraPlan || step?.types ? step : [step];

/** Makes the product's step for a flow of a scenario. */
export function toStep(flow, app) {
  const { id, key, ms, limit } = flow;
  const make = (other) => toStep(other, app);
  const [child, other] = [flow.child, flow.other].map((one) => one && make(one));
  const children = flow.children?.map(make);
  const pattern = flow.isPredicate ? ({ type }) => flow.types.includes(type) : flow.types;
  const later = (value) => new Promise((resolve) => setTimeout(resolve, ms, value));
  const rejectLater = (error) => new Promise((_, reject) => setTimeout(reject, ms, error));

  switch (flow.kind) {
    case 'action':
      return { type: flow.type, id };
    case 'nothing':
      return null;
    case 'clear':
      return lib.clearStatus(key);
    case 'clearAll':
      return lib.clearStatus();
    case 'throws':
      return () => {
        app.log(`call ${id}`);
        throw `${id} threw`;
      };
    case 'promise':
      return () => {
        app.log(`call ${id}`);
        const promise = app.tally(id) <= flow.failures ? rejectLater(`${id} failed`) : later(id);
        return flow.canAbort
          ? Object.assign(promise, { abort: () => app.log(`abort ${id}`) })
          : promise;
      };
    case 'call':
      return lib.task(async ({ call }) => {
        const value = await call(make({ ...flow, kind: 'promise' }));
        app.log(`after ${id}`);
        return value;
      });
    case 'inbox':
      return lib.inbox(pattern, (box) => toStep(flow.child, { ...app, box }));
    case 'next':
    case 'drain':
      return app.box?.[flow.kind] ?? (() => {});
    case 'request': {
      const condition = (_, { getState }) => !flow.guarded || !getState().loading;
      return createAsyncThunk(id, () => (flow.fails ? rejectLater(id) : later(id)), {
        condition,
      })();
    }
    case 'abortRun':
      return () => app.abortRun(flow.index);
    case 'delay':
      return lib.delay(ms);
    case 'waitFor':
      return lib.waitFor(pattern);
    case 'until':
      return lib.until(({ count }) => count >= flow.count && count);
    case 'cancel':
    case 'flush':
      return lib[flow.kind](key);
    case 'idle':
    case 'cancelAll':
      return lib[flow.kind]();
    case 'sequence': {
      // Inside a sequence an array is parallel.
      const steps = children.map((one, index) => {
        if (!Array.isArray(one)) return one;
        return flow.children[index].kind === 'parallel' ? one[0] : lib.sequence(one);
      });
      return flow.isBuilder ? lib.sequence(steps) : steps;
    }
    case 'parallel':
    case 'settled': {
      if (flow.kind === 'parallel' && !limit && !flow.progress) return [children];
      const onProgress = flow.progress && (() => ({ type: flow.progress, id }));
      return lib[flow.kind](children, { concurrency: limit, onProgress });
    }
    case 'race':
      return lib.race(
        flow.isRecord
          ? Object.fromEntries(children.map((one, index) => [`n${index}`, one]))
          : children,
      );
    case 'group': {
      const payload = children.map((step) => () => step);
      return { types: flow.types, payload, sequence: flow.inOrder, concurrency: limit };
    }
    case 'task':
      return lib.task(({ defer, signal, ...context }) => {
        const dispatch = flow.forks ? context.fork : context.dispatch;
        signal.addEventListener('abort', () => app.log(`signal ${id}`));
        if (flow.cleanup) defer(() => make(flow.cleanup));
        if (flow.awaits === 'each') {
          return (async () => {
            for (const step of children)
              await (flow.unwraps ? dispatch(step).unwrap() : dispatch(step));
            return id;
          })();
        }
        const all = Promise.allSettled(children.map(dispatch));
        return flow.awaits ? all.then(() => id) : id;
      });
    case 'chain':
    case 'recover':
    case 'ensure':
    case 'undoable':
      return lib[flow.kind](child, () => other);
    case 'recursion': {
      const round = (left) =>
        left > 1 ? lib.chain(child, () => [round(left - 1)]) : lib.when(() => true, child);
      return round(flow.rounds);
    }
    case 'when':
      return lib.when(({ count }) => count % 3 > 0, child);
    case 'transaction':
    case 'shield':
      return lib[flow.kind](child);
    case 'timeout':
      return lib.timeout(ms, child);
    case 'retry': {
      const { attempts, resetAfter, giveUp } = flow;
      return lib.retry(child, {
        attempts,
        delay: ms,
        resetAfter,
        when: (_, attempt) => attempt !== giveUp,
      });
    }
    case 'poll':
      return lib.poll(ms, child, { until: () => app.tally(id) >= flow.rounds });
    case 'abortOn':
    case 'failOn':
      return lib[flow.kind](pattern, child);
    case 'watch':
      return lib.watch(pattern, () => app.tally(id) <= 3 && child);
    case 'stream': {
      const subscribe = (sink) => {
        for (const time of flow.times) setTimeout(sink.emit, time);
        if (flow.ending) setTimeout(sink[flow.ending], 25, `${id} dropped`);
        return () => app.log(`release ${id}`);
      };
      return lib.stream(subscribe, () => child, { limit });
    }
    case 'latest':
    case 'shared':
    case 'track':
      return lib[flow.kind](key, child);
    case 'debounce':
      return lib.debounce(key, ms, child, { maxWait: flow.maxWait });
    case 'queue': {
      const toQueue = (step) => lib.queue(key, step, { concurrency: flow.width });
      if (!flow.checksContext) return toQueue(child);
      // The model never writes this line, so a step that begins in another's context is a difference.
      const checking = (own) => () =>
        app.context() === own || app.log(`${id} has another's context`);
      return lib.chain(null, () => toQueue(lib.when(checking(app.context()), child)));
    }
    case 'throttle':
      return lib.throttle(key, ms, child, { trailing: flow.trailing });
    case 'flow':
      return lib.createFlow(key, () => child)();
    case 'keyedFlow':
      return lib.createFlow('f', () => child, { key: () => key })();
    case 'cancelKeyed':
      return lib.cancel(`f/${key}`);
    case 'asyncCallback':
      return lib.chain(null, make({ ...flow, kind: 'promise' }));
    case 'thunk':
      return (dispatch) => dispatch(asFlow(child));
  }
}
