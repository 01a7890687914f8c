import { randomUUID } from 'node:crypto';
import { createTables, refusal } from './tables.js';

const USERS = ['User 1', 'User 2'];
const PHOTO_TYPES = ['image/png', 'image/jpeg', 'image/webp', 'image/gif'];

/** The task list's API. `answer` gives `[status, body]`, and for a photo also its type. */
export function createApi() {
  const tables = createTables();
  const sessions = new Map();
  const photos = new Map();
  const answers = new Map();
  /** The writes that were made, oldest first. */
  const written = [];

  function signIn({ user }) {
    if (!USERS.includes(user)) return refusal(400, 'There is no such user.');
    const token = randomUUID();
    sessions.set(token, user);
    return [200, { user, token }];
  }

  function setPhoto(user, id, { bytes, type, query }) {
    if (!PHOTO_TYPES.includes(type) || !bytes.length)
      return refusal(415, 'A photo must be PNG, JPEG, WebP or GIF.');
    if (bytes.length > 10e6) return refusal(413, 'A photo can have at most 10 MB.');
    const photo = `api/photos/${randomUUID()}`;
    const answer = tables.edit(user, 'tasks', id, { photo, version: Number(query.get('version')) });
    if (answer[0] === 200) photos.set(`GET ${photo}`, [200, bytes, type]);
    return answer;
  }

  function write(user, request) {
    const { route, json } = request;
    if (request.isRefused) return refusal(422, 'The server was told to refuse this write.');
    if (json.photo && !photos.has(`GET ${json.photo}`))
      return refusal(422, 'There is no such photo.');
    const [, table, id] = /api\/(projects|tasks)(?:\/(\d+))?/.exec(route) ?? [];
    switch (route.replace(`/${id}`, '/:id')) {
      case `POST api/${table}`:
        return tables.create(user, table, json);
      case `PATCH api/${table}/:id`:
        return tables.edit(user, table, Number(id), json);
      case `DELETE api/${table}/:id`:
        return tables.remove(user, table, Number(id), json);
      case 'PUT api/tasks/:id/photo':
        return setPhoto(user, Number(id), request);
      default:
        return refusal(404, 'There is no such endpoint.');
    }
  }

  /** A key that has made a write gets the same answer again, and writes nothing. */
  function writeOnce(user, request) {
    const key = `${user} ${request.key ?? randomUUID()}`;
    if (answers.has(key)) return answers.get(key);
    const answer = write(user, request);
    if (answer[0] !== 200) return answer;
    answers.set(key, answer);
    written.push({ user, route: request.route, json: request.json });
    return answer;
  }

  function changeAsOtherUser(user, id) {
    const row = tables.list('tasks').find((one) => one.id === id);
    if (!row) return refusal(404, 'The server has no task to change.');
    const other = USERS.find((one) => one !== user);
    return tables.edit(other, 'tasks', id, { ...row, title: `${row.title.slice(0, 70)}, today` });
  }

  function answer(request) {
    const { route, token, json } = request;
    if (route === 'POST api/session') return signIn(json);
    if (route.startsWith('GET api/photos/')) return photos.get(route) ?? refusal(404, 'No photo.');
    const user = sessions.get(token);
    if (!user) return refusal(401, 'The session has ended.');
    switch (route) {
      case 'GET api/projects':
        return [200, tables.list('projects')];
      case 'GET api/tasks':
        return [200, tables.list('tasks')];
      case 'DELETE api/session':
      case 'POST toolbar/end-session':
        return [200, sessions.delete(token)];
      case 'POST toolbar/change':
        return changeAsOtherUser(user, json.id);
      default:
        return writeOnce(user, request);
    }
  }

  return { tables, written, answer };
}
