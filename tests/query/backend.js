// An ordinary REST server in memory, and the network in front of it.
import { deferred } from '../harness/store.js';

const firstRows = (user) => ({
  projects: [{ id: 1, name: `${user}'s home`, version: 1 }],
  tasks: ['a', 'b'].map((title, index) => ({
    id: index + 1,
    projectId: 1,
    title,
    isDone: false,
    version: 1,
  })),
});

/** It gives ids of its own, honours idempotency keys, and refuses a text that begins with "bad". */
export function createRestServer(rowsOf = firstRows) {
  const users = new Map();
  const answers = new Map();
  const lastIds = { projects: 9, tasks: 9 };
  /** The writes that it has made. */
  const made = [];
  const tablesOf = (user) => users.get(user) ?? users.set(user, rowsOf(user)).get(user);

  function answer({ method, path, body, user }) {
    const url = new URL(path, 'http://server');
    const [, name, id] = url.pathname.split('/');
    if (name === 'me') return { status: 200, body: { name: user } };
    const tables = tablesOf(user);
    const rows = tables[name];
    const row = rows.find((one) => `${one.id}` === id);
    const projectId = body?.projectId ?? url.searchParams.get('projectId');
    const hasProject = !projectId || tables.projects.some((one) => one.id === Number(projectId));
    if ((id && !row) || !hasProject) return { status: 404, body: 'Not found' };
    if (method === 'GET')
      return {
        status: 200,
        body: row ?? rows.filter((one) => !projectId || one.projectId === Number(projectId)),
      };
    if (/^bad/.test(body?.title ?? body?.name)) return { status: 422, body: 'Bad text' };
    if (row && body?.version && body.version !== row.version) return { status: 412, body: row };
    made.push({ user, method, path, body });
    if (method === 'DELETE') return { status: 200, body: rows.splice(rows.indexOf(row), 1)[0] };
    if (row) return { status: 200, body: Object.assign(row, body, { version: row.version + 1 }) };
    const defaults = name === 'tasks' ? { isDone: false } : {};
    rows.push({ ...defaults, ...body, id: ++lastIds[name], version: 1 });
    return { status: 201, body: rows.at(-1) };
  }

  function handle(request) {
    const response = answers.get(request.key) ?? structuredClone(answer(request));
    if (request.key) answers.set(request.key, response);
    return response;
  }
  return { handle, made, tablesOf, titles: (user = 'ann') => tablesOf(user).tasks.map(titleOf) };
}

export const titleOf = ({ title }) => title;

const lose = () => Promise.reject(new TypeError('Failed to fetch'));

/**
 * `fetch` reaches the server, unless `isDown` is set. A *fate* decides one request:
 * `'lost'` reaches the server and gets no answer, `'down'` does not reach it, a number or a response
 * is given in the server's place, and a function gets the request and `handle`.
 */
export function createBackend(rowsOf) {
  const server = createRestServer(rowsOf);
  const fates = [];

  function meet(fate, request) {
    if (typeof fate === 'function') return fate(request, () => server.handle(request));
    if (fate === 'lost') return lose(server.handle(request));
    if (fate === 'down') return lose();
    if (typeof fate === 'number') return { status: fate, body: `Status ${fate}` };
    return fate ?? server.handle(request);
  }

  const backend = {
    ...server,
    isDown: false,
    requests: [],
    /** As `POST /tasks`. */
    lines: (pattern = /./) =>
      backend.requests.map(({ line }) => line).filter((line) => pattern.test(line)),
    writes: () => backend.requests.filter(({ method }) => method !== 'GET'),
    /** Gives the next requests that match a fate each. */
    next: (pattern, ...list) => void fates.push(...list.map((fate) => ({ pattern, fate }))),
    /** The next such request waits for `resolve(fate)`. With `isEarly`, only its answer does. */
    delay(pattern, isEarly) {
      const gate = deferred();
      backend.next(pattern, async (request, handle) => {
        const early = isEarly && handle();
        return meet((await gate.promise) ?? (early || undefined), request);
      });
      return gate;
    },
    async fetch(given) {
      const { pathname, search } = new URL(given.url);
      const text = await given.text();
      const request = {
        method: given.method,
        path: pathname + search,
        line: `${given.method} ${pathname}${search}`,
        body: text ? JSON.parse(text) : undefined,
        key: given.headers.get('Idempotency-Key'),
        user: given.headers.get('User'),
      };
      backend.requests.push(request);
      const index = fates.findIndex(({ pattern }) => pattern.test(request.line));
      const fate = index < 0 ? backend.fateOf(request) : fates.splice(index, 1)[0].fate;
      const aborted = new Promise((_, reject) =>
        given.signal.addEventListener('abort', () => reject(given.signal.reason)),
      );
      const { status, body, page, headers } = await Promise.race([meet(fate, request), aborted]);
      return new Response(page ?? JSON.stringify(body), { status, headers });
    },
    fateOf: () => (backend.isDown ? 'down' : undefined),
  };
  return backend;
}
