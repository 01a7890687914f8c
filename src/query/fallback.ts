// What a named query gives when the server cannot: its stored answer, or a row that this device has.
import type { Query } from './declaration.js';
import type { Row, View } from './overlay.js';
import type { Session } from './session.js';

/** Data, and the time until which it has the user's successful writes. */
export interface DatedData {
  at: number;
  data: unknown;
}

const dataOf = ({ at }: View, row: Row): unknown => (at ? { [at]: row } : row);

/** The view and the id of a query for one row, unless the app's callback throws. */
function oneOf({ log }: Session, { views }: Query, arg: unknown): [View, string] | [] {
  const view = views.find(({ idOf }) => idOf);
  try {
    return view ? [view, log.resolveId(view.idOf!(arg))] : [];
  } catch {
    return [];
  }
}

/** For an argument that names a row which this device has made: that row, or an empty list. */
export function localDataOf(session: Session, query: Query, arg: unknown): DatedData | undefined {
  const { log } = session;
  const [one, id] = oneOf(session, query, arg);
  if (!one) {
    const [list] = query.views;
    const data = list && (list.empty ?? (list.rows ? undefined : []));
    return data ? { at: 0, data } : undefined;
  }
  const create = [...log.unsent.map(({ change }) => change), ...log.saved].find(
    (change) =>
      change?.op === 'create' && change.kind === one.kind.name && log.resolveId(change.id) === id,
  );
  return create && { at: 0, data: dataOf(one, create.row) };
}

/** The row as the newest cached or stored list has it. */
async function fromLists(session: Session, one: View, id: string): Promise<DatedData | undefined> {
  const { log, overlay, cache, answers, declaration } = session;
  const kind = one.kind.name;
  if (log.hasRemoved(kind, id)) return undefined;
  const stored = (await answers.getAll()).map((answer) => ({ ...answer, basis: undefined }));
  const cached = Array.from(overlay.entries, ([key, basis]) => {
    const { endpointName: endpoint = '', data } = cache.entries[key] ?? {};
    return { endpoint, at: basis.since, data, basis };
  });
  for (const { endpoint, at, data, basis } of [...cached, ...stored].sort((a, b) => b.at - a.at)) {
    const query = data !== undefined && declaration.queries.get(endpoint);
    const row = query && overlay.findInList(query, data, kind, id, basis);
    if (row) return { at, data: dataOf(one, row) };
  }
  return undefined;
}

/** `hadLocalId` says that the argument names a row which this device has made, and has since sent. */
export async function fallbackFor(
  session: Session,
  query: Query,
  arg: unknown,
  key: string | undefined,
  hadLocalId: boolean,
): Promise<DatedData | undefined> {
  const { answers, log } = session;
  // Another tab may have stored successes that this one has not heard of.
  const [stored, saved] = await Promise.all([key ? answers.get(key) : undefined, answers.load()]);
  log.addSaved(saved);
  if (stored) return stored;
  const [one, id] = oneOf(session, query, arg);
  const local = one || hadLocalId ? localDataOf(session, query, arg) : undefined;
  return local ?? (one?.fromList ? fromLists(session, one, id!) : undefined);
}
