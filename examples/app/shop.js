const ROUTES = [
  'POST /api/messages',
  'POST /api/seats',
  'DELETE /api/seats',
  'POST /api/charges',
  'DELETE /api/charges',
];

/** The part of the API that the outbox writes to. It can be switched off, and honours idempotency keys. */
export function createShop() {
  const answers = new Map();
  const written = [];

  function answer({ route, body = '', key }, switches) {
    if (!ROUTES.includes(route)) return undefined;
    if (switches.off) return [503, { message: 'The server is switched off' }];
    if (!key) return [400, { message: 'Send an Idempotency-Key header' }];
    if (body.length > 200) return [422, { message: 'A message can have at most 200 characters' }];
    // A key that was seen before gets the first answer again, and writes nothing.
    if (!answers.has(key)) answers.set(key, [200, written.push(route)]);
    return answers.get(key);
  }
  return { written, answer };
}
