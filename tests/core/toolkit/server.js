// An RTK Query API on a list of rows, whose requests are answered by hand.
import { createOrchestra } from 'redux-orchestra';
import { createToolkitStore, deferred, useClock } from '../../harness/store.js';
import { flush } from '../../harness/suite.js';
import { createApi } from '../../harness/toolkit.js';

export const PLACES = ['in front of', 'behind'];

/** A request reads or writes when it arrives, which is at once. `clock` may be one that is in use. */
export function setUp(place, { clock = useClock(), ...options } = {}) {
  const rows = new Set(['a', 'b']);
  const requests = [];
  const send =
    (name, work) =>
    (arg, { signal }) => {
      const request = { name, signal, ...deferred() };
      const data = work(arg);
      request.answer = async (result = { data }) => {
        request.isAnswered = true;
        request.resolve(result);
        await flush();
      };
      requests.push(request);
      return request.promise;
    };
  const api = createApi({
    baseQuery: () => {},
    tagTypes: ['Row'],
    endpoints: (build) => ({
      list: build.query({ queryFn: send('list', () => [...rows]), providesTags: ['Row'] }),
      other: build.query({ queryFn: send('other', (arg) => arg ?? 'other') }),
      remove: build.mutation({
        queryFn: send('remove', (row) => rows.delete(row)),
        invalidatesTags: ['Row'],
      }),
    }),
  });
  const orchestra = createOrchestra(options);
  const store = createToolkitStore({
    reducers: { api: api.reducer },
    middleware: (get) =>
      get({ serializableCheck: false, immutableCheck: false }).concat(
        place === 'behind' ? [api.middleware, orchestra] : [orchestra, api.middleware],
      ),
    // Batching waits for an animation frame or a timer, which these tests do not need.
    enhancers: (given) => (typeof given === 'function' ? given({ autoBatch: false }) : given),
  });
  const open = (name) => requests.filter((one) => one.name === name && !one.isAnswered);
  const [list, other, remove] = Object.values(api.endpoints).map(({ initiate }) => initiate);
  return {
    ...{ ...store, api, rows, requests, clock, list, other, remove },
    names: () => requests.map(({ name }) => name),
    /** Answers the open requests to an endpoint, and those that this sets off. */
    async answer(name, result) {
      for (await flush(); open(name).length;) await open(name)[0].answer(result);
    },
  };
}
