import { randomUUID } from 'node:crypto';
import { createBoard, refusal } from './board.js';

const USERS = ['User 1', 'User 2'];
const PHOTO_TYPES = ['image/png', 'image/jpeg', 'image/webp', 'image/gif'];

/** The task list's API. `answer` gives `[status, body]`, and for a photo also its type. */
export function createApi() {
  const board = createBoard();
  const sessions = new Map();
  const photos = new Map();
  const answers = new Map();
  /** The writes that were made, oldest first. */
  const written = [];
  let refusesNext = false;

  function signIn({ user }) {
    if (!USERS.includes(user)) return refusal(400, 'There is no such user.');
    const token = randomUUID();
    sessions.set(token, user);
    return [200, { user, token }];
  }

  function addPhoto({ bytes, type }) {
    if (!PHOTO_TYPES.includes(type)) return refusal(415, 'A photo must be PNG, JPEG, WebP or GIF.');
    const url = `api/photos/${randomUUID()}`;
    photos.set(`GET ${url}`, [200, bytes, type]);
    return [200, url];
  }

  function write(user, request) {
    const { route, json } = request;
    if (refusesNext) {
      refusesNext = false;
      return refusal(422, 'The server was told to refuse this write.');
    }
    if (route === 'POST api/rows') return board.create(user, json);
    if (route === 'POST api/photos') return addPhoto(request);
    return board.edit(user, Number(/^PATCH api\/rows\/(\d+)$/.exec(route)?.[1]), json);
  }

  /** A key that has made a write gets the same answer again, and writes nothing. */
  function writeOnce(user, request) {
    if (!request.key) return refusal(400, 'Send an Idempotency-Key header.');
    const key = `${user} ${request.key}`;
    if (answers.has(key)) return answers.get(key);
    const answer = write(user, request);
    if (answer[0] !== 200) return answer;
    answers.set(key, answer);
    written.push({ user, route: request.route, json: request.json });
    return answer;
  }

  function changeAsOtherUser(user, id) {
    const row = board.read().rows.find((one) => one.id === id);
    if (!row) return refusal(404, 'The server does not have this task.');
    const other = USERS.find((one) => one !== user);
    return board.edit(other, id, { title: `${row.title.slice(0, 70)}, today` });
  }

  function answer(request) {
    const { route, token, json } = request;
    if (route === 'POST api/session') return signIn(json);
    if (route.startsWith('GET api/photos/')) return photos.get(route) ?? refusal(404, 'No photo.');
    const user = sessions.get(token);
    if (!user) return refusal(401, 'The session has ended.');
    switch (route) {
      case 'GET api/board':
        return [200, board.read()];
      case 'DELETE api/session':
      case 'POST toolbar/end-session':
        return [200, sessions.delete(token)];
      case 'POST toolbar/refuse':
        return [200, (refusesNext = true)];
      case 'POST toolbar/change':
        return changeAsOtherUser(user, json.id);
      default:
        return writeOnce(user, request);
    }
  }

  return { board, written, answer };
}
