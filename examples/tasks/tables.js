export const refusal = (status, message, more) => [status, { message, ...more }];

function checkTitle(title) {
  if (typeof title !== 'string' || !title.trim()) return refusal(422, 'A title cannot be empty.');
  if (title.length > 80) return refusal(422, 'A title can have at most 80 characters.');
}

const FIELDS = { projects: ['title'], tasks: ['title', 'isDone', 'photo'] };

const fieldsIn = (table, body) =>
  Object.fromEntries(Object.entries(body).filter(([name]) => FIELDS[table].includes(name)));

/** The projects and tasks, which both users share. A write gives `[status, body]`. */
export function createTables() {
  const tables = { projects: new Map(), tasks: new Map() };
  // A browser keeps ids, so they must not repeat after a restart of the server.
  let lastId = Date.now();

  const list = (table) => [...tables[table].values()];

  function save(user, table, row) {
    const saved = { ...row, version: row.version + 1, changedBy: user };
    return checkTitle(row.title) ?? [200, tables[table].set(row.id, saved).get(row.id)];
  }

  function create(user, table, body) {
    const row = { ...fieldsIn(table, body), id: ++lastId, version: 0 };
    if (table === 'projects') return save(user, table, row);
    if (!tables.projects.has(body.projectId)) return refusal(404, 'Its project has been deleted.');
    return save(user, table, { isDone: false, ...row, projectId: body.projectId });
  }

  /** `version` is the one that the user saw. */
  function checkVersion(row, { version }) {
    if (!row) return refusal(404, 'It has been deleted, or its project has.');
    if (version !== row.version)
      return refusal(412, `${row.changedBy} has changed it too.`, { theirs: row });
  }

  function edit(user, table, id, body) {
    const row = tables[table].get(id);
    return checkVersion(row, body) ?? save(user, table, { ...row, ...fieldsIn(table, body) });
  }

  /** A project takes its tasks along, unless that would wipe work which the user has not seen. */
  function remove(user, table, id, body) {
    const row = tables[table].get(id);
    const tasks = list('tasks').filter(({ projectId }) => projectId === id);
    const isSeen = (task) =>
      body.tasks?.some((one) => one.id === task.id && one.version === task.version);
    const unseen = tasks.filter((task) => task.changedBy !== user && !isSeen(task));
    if (unseen.length)
      return refusal(412, `${unseen[0].changedBy} has worked on its tasks.`, {
        theirs: row,
        tasks: unseen,
      });
    const refused = checkVersion(row, body);
    if (refused) return refused;
    for (const task of tasks) tables.tasks.delete(task.id);
    tables[table].delete(id);
    return [200, null];
  }

  for (const [title, ...tasks] of [
    ['Weekend trip', 'Book the night train', 'Pack a raincoat', 'Find the tent pegs'],
    ['Balcony', 'Repot the basil'],
  ]) {
    const [, { id: projectId }] = create('User 2', 'projects', { title });
    for (const task of tasks) create('User 2', 'tasks', { projectId, title: task });
  }
  return { list, create, edit, remove };
}
