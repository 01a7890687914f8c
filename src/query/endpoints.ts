// Puts the entry between the app's endpoints and their base query. With no owner, each works as before.
import type { Declaration } from './declaration.js';
import { ourIdsIn, withServerIds } from './localIds.js';
import { mutate } from './mutate.js';
import { errorFor, read } from './read.js';
import type { Session } from './session.js';
import { Cache, Endpoint, type QueryFn, type Result, watchCalls } from './toolkit.js';

/** By the `getState` of their stores. */
export type Sessions = Map<unknown, Session>;

const asDefined =
  (endpoint: Endpoint, sessions: Sessions): QueryFn =>
  async (given, context, baseQuery) => {
    const arg = withServerIds(given, sessions.get(context.getState)?.log.ids ?? {});
    return endpoint.transform(await endpoint.request(arg, context, baseQuery), arg);
  };

export function replaceEndpoints({ api, queries, writes }: Declaration, sessions: Sessions): void {
  // A tags callback is not told its store. But no two stores make the same local id.
  const tagsOf = (endpoint: Endpoint) => (result: Result, arg: unknown) =>
    endpoint.tags(
      result,
      Array.from(sessions.values()).reduce((one, { log }) => withServerIds(one, log.ids), arg),
    );
  const replaced = new Set<string>();

  queries.forEach((query) => {
    const { endpoint } = query;
    const queryFn: QueryFn = (arg, context, baseQuery) => {
      const session = sessions.get(context.getState);
      return session
        ? read(session, query, arg, context, baseQuery)
        : asDefined(endpoint, sessions)(arg, context, baseQuery);
    };
    endpoint.replace(queryFn, tagsOf(endpoint));
    replaced.add(endpoint.name);
  });

  writes.forEach((write) => {
    const { endpoint } = write;
    const queryFn: QueryFn = async (arg, context, baseQuery) => {
      const session = sessions.get(context.getState);
      const viaOutbox = session && (await mutate(session, write, arg, context.signal));
      if (viaOutbox) return viaOutbox;
      const result = await asDefined(endpoint, sessions)(arg, context, baseQuery);
      if (!result.error) new Cache(api, context).invalidate(tagsOf(endpoint)(result, arg));
      return result;
    };
    // A success may only mean that the write is queued. It invalidates once the server has taken it.
    endpoint.replace(queryFn, (result, arg) => (result.error ? tagsOf(endpoint)(result, arg) : []));
    endpoint.addTwin();
    replaced.add(endpoint.name);
  });

  // An endpoint that is not named stays as it is, until it is called with what may be a local id.
  watchCalls(api, (name, firstArg) => {
    if (replaced.has(name) || !ourIdsIn(firstArg).length) return;
    const endpoint = new Endpoint(api, name);
    const queryFn: QueryFn = async (arg, context, baseQuery) => {
      const session = ourIdsIn(arg).length ? sessions.get(context.getState) : undefined;
      await session?.ready;
      const standing = session?.standingOf(arg);
      return standing ? errorFor(standing) : asDefined(endpoint, sessions)(arg, context, baseQuery);
    };
    endpoint.replace(queryFn, tagsOf(endpoint));
    replaced.add(name);
  });
}
