/** The part of the API that the outbox writes to. It can be switched off, and honours idempotency keys. */
export function createShop() {
  const ROUTES = [
    'POST /api/messages',
    'POST /api/seats',
    'DELETE /api/seats',
    'POST /api/charges',
  ];
  const answers = new Map();
  const written = [];
  let isOff = false;

  function answer(route, query, key) {
    if (route === 'PUT /api/shop') isOff = query.off === 'true';
    if (route.endsWith(' /api/shop')) return [200, isOff];
    if (!ROUTES.includes(route)) return undefined;
    if (isOff) return [503, { message: 'The server is switched off' }];
    if (!key) return [400, { message: 'Send an Idempotency-Key header' }];
    // A key that was seen before gets the first answer again, and writes nothing.
    if (!answers.has(key)) answers.set(key, [200, written.push(route)]);
    return answers.get(key);
  }
  return { written, answer };
}
