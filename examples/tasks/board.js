const FIELDS = ['title', 'isDone', 'photo', 'isDeleted'];

export const refusal = (status, message, more) => [status, { message, ...more }];

function checkTitle(title) {
  if (typeof title !== 'string' || !title.trim()) return refusal(422, 'A title cannot be empty.');
  if (title.length > 80) return refusal(422, 'A title can have at most 80 characters.');
}

/**
 * The projects and tasks, which both users share. Each change raises the board's version, and the
 * changed row gets that version too. A write gives `[status, body]`.
 */
export function createBoard() {
  const rows = new Map();
  /** For each row, the version of each user's last change. */
  const changes = new Map();
  // A browser keeps ids and versions, so they must not repeat after a restart of the server.
  let version = Date.now();

  function save(user, row) {
    const saved = { ...row, version: ++version, changedBy: user };
    rows.set(row.id, saved);
    changes.set(row.id, { ...changes.get(row.id), [user]: version });
    return [200, saved];
  }

  function create(user, { id: localId, projectId, title, createdAt }) {
    const project = rows.get(projectId);
    if (projectId && (!project || (project.isDeleted && project.changedBy !== user)))
      return refusal(410, 'Its project was deleted.');
    return (
      checkTitle(title) ?? save(user, { id: version + 1, localId, projectId, title, createdAt })
    );
  }

  /** `change.version` is the version that the user saw. Only others' changes since then conflict. */
  function edit(user, id, change) {
    const row = rows.get(id);
    if (!row) return refusal(404, 'The server does not know it.');
    const isNewer = ([who, at]) => who !== user && at > change.version;
    if (Object.entries(changes.get(id)).some(isNewer) && !(row.isDeleted && change.isDeleted))
      return refusal(412, `${row.changedBy} has changed it too.`, { theirs: row });
    const fields = Object.entries(change).filter(([name]) => FIELDS.includes(name));
    const next = { ...row, ...Object.fromEntries(fields) };
    if (next.isDeleted) return save(user, { ...row, isDeleted: true });
    return checkTitle(next.title) ?? save(user, next);
  }

  const isListed = (row) => !row.isDeleted && !rows.get(row.projectId)?.isDeleted;
  const read = () => ({ version, rows: [...rows.values()].filter(isListed) });

  const seed = (title, projectId) =>
    create('User 2', { id: `seed-${version}`, projectId, title, createdAt: rows.size })[1].id;
  const trip = seed('Weekend trip');
  for (const title of ['Book the night train', 'Pack a raincoat', 'Find the tent pegs'])
    seed(title, trip);
  seed('Repot the basil', seed('Balcony'));

  return { read, create, edit };
}
