// What a named query does: it asks the server, stores the answer, and falls back on that in an outage.
import type { Basis } from './cacheOverlay.js';
import type { Query } from './declaration.js';
import { failureIn, isOutage } from './failures.js';
import { withServerIds } from './localIds.js';
import { readError } from './outbox.js';
import { type DatedData, fallbackFor, localDataOf } from './fallback.js';
import type { Session } from './session.js';
import { answerKeyOf, type BaseQuery, type QueryContext, type Result } from './toolkit.js';
import { waitForCreate } from './waitForCreate.js';
import type { Standing } from './writeLog.js';

/** The error for an argument that names a row which the server does not have. */
export const errorFor = (standing: Standing): Result => ({
  error:
    standing === 'gone'
      ? { status: 404, data: null }
      : { status: 'FETCH_ERROR', error: 'The server does not have this row yet.' },
});

/** After these, the user may no longer see what was stored. */
const GONE_STATUSES = [403, 404, 410];

/** An argument that contains itself has none. */
function keyOf({ endpoint }: Query, arg: unknown): string | undefined {
  try {
    return answerKeyOf(endpoint.name, arg);
  } catch {
    return undefined;
  }
}

export async function read(
  session: Session,
  query: Query,
  given: unknown,
  context: QueryContext,
  baseQuery: BaseQuery,
): Promise<Result> {
  await session.ready;
  const { answers, overlay, log } = session;
  const { endpoint } = query;
  const basis: Basis = overlay.entries.get(context.queryCacheKey!)?.fetch ?? {
    since: 0,
    undos: [],
  };
  const arg = withServerIds(given, log.ids);
  /** RTK Query has yet to join a page, or an answer for `merge`, so those get the writes afterwards. */
  const give = ({ at, data }: DatedData, meta?: unknown): Result => {
    // A next page is joined to older ones, so the whole is as old as those.
    if (!basis.isNextPage || at < basis.since) basis.since = at;
    const isJoined = endpoint.isInfinite || endpoint.hasMerge;
    return { data: isJoined ? data : overlay.withWrites(query, given, data, basis), meta };
  };

  const standing = session.standingOf(given, query);
  if (standing) {
    const local = standing === 'local' && localDataOf(session, query, arg);
    basis.source = standing;
    return local ? give(local) : errorFor(standing);
  }

  const at = answers.now();
  const key = keyOf(query, arg);
  const wasOtherOwner = session.isOtherOwner();
  const raw = await endpoint.request(arg, context, baseQuery);
  if (context.signal.aborted) return endpoint.transform(raw, arg);
  const failure = failureIn(raw);
  const isOut = !!failure && isOutage(failure);
  session.setOffline(isOut);
  if (key && failure && GONE_STATUSES.includes(readError(failure).status!)) answers.delete(key);

  const findStored = async (): Promise<DatedData | undefined> => {
    const cached = session.cache.entries[context.queryCacheKey!]?.data;
    // `merge` would add the stored answer to itself.
    if (endpoint.hasMerge && cached !== undefined) return undefined;
    return fallbackFor(session, query, arg, key, arg !== given);
  };
  if (isOut) {
    basis.source = 'stored';
    const stored = await findStored();
    if (stored) return give(stored, raw.meta);
  }
  const result = await endpoint.transform(raw, arg);
  if (failure) return result;

  const create = await waitForCreate(session, query);
  const stored = create === 'lost' && (await findStored());
  if (stored && overlay.hasOtherRow(query, result.data, stored.data)) {
    basis.source = 'stored';
    return give(stored, raw.meta);
  }
  const isOwners = session.state === 'active' && !wasOtherOwner && !session.isOtherOwner();
  if (key && !create && isOwners)
    answers.put(key, { endpoint: endpoint.name, at, data: result.data });
  if (create !== 'lost') session.onServerReached();
  return give({ at, data: result.data }, result.meta);
}
