import { createShop } from './shop.js';

const CITIES = new Map([
  ['California', ['Los Angeles', 'San Diego', 'San Francisco', 'San Jose']],
  ['Oregon', ['Bend', 'Eugene', 'Portland', 'Salem']],
  ['Texas', ['Austin', 'Dallas', 'Houston', 'San Antonio']],
]);

const METRICS = new Map([
  ['visitors', 12840],
  ['orders', 316],
  ['returns', 9],
]);

/** The API, with made-up data. With the failure switch on, one request of each feature fails. */
export function createApi() {
  const switches = { latency: 400, failure: false };
  const held = new Set();
  const shop = createShop();
  let lastId = 0;

  const unless = (fails, body) =>
    fails && switches.failure ? [503, { message: 'The server is unavailable' }] : [200, body];
  const routes = new Map(
    Object.entries({
      'PUT /api/switches': ({ latency, failure }) => [
        200,
        Object.assign(switches, { latency: Number(latency) || 0, failure: failure === 'true' }),
      ],
      'GET /api/cities': ({ state }) => unless(true, CITIES.get(state) ?? []),
      'GET /api/metric': ({ name }) => unless(name === 'orders', METRICS.get(name) ?? 0),
      'GET /api/search': ({ query = '' }) =>
        unless(
          true,
          [...CITIES.values()]
            .flat()
            .filter((city) => city.toLowerCase().includes(query.toLowerCase())),
        ),
      'POST /api/photos': ({ name }) => unless(name === 'photo-5.jpg', name),
      'POST /api/holds': () => [200, held.add(++lastId) && lastId],
      'DELETE /api/holds': ({ id }) => [200, held.delete(Number(id))],
      'POST /api/payments': () => unless(true, ++lastId),
    }),
  );

  return {
    switches,
    held,
    shop,
    answer: (route, query, key) =>
      routes.get(route)?.(query) ??
      shop.answer(route, query, key) ?? [404, { message: 'Not found' }],
  };
}
