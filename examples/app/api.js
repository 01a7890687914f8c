import { createShop } from './shop.js';

const CITIES = new Map([
  ['California', ['Los Angeles', 'San Diego', 'San Francisco', 'San Jose']],
  ['Oregon', ['Bend', 'Eugene', 'Portland', 'Salem']],
  ['Texas', ['Austin', 'Dallas', 'Houston', 'San Antonio']],
]);

const findCities = (query) =>
  [...CITIES.values()].flat().filter((city) => city.toLowerCase().includes(query.toLowerCase()));

/** The API, with made-up data. With the failure switch on, one request of each feature fails. */
export function createApi() {
  const held = new Set();
  const paid = new Set();
  const shop = createShop();
  let lastId = 0;

  /** Gives `[status, body]`. */
  function answer(request, switches) {
    const { query } = request;
    const unless = (fails, body) =>
      fails && switches.failure ? [503, { message: 'The server is unavailable' }] : [200, body];
    switch (request.route) {
      case 'GET /api/cities':
        return unless(true, CITIES.get(query.state) ?? []);
      case 'GET /api/account':
        return [200, 'The corner shop'];
      case 'GET /api/visitors':
        return [200, 12840];
      case 'GET /api/orders':
        return unless(true, 316);
      case 'GET /api/returns':
        return [200, 9];
      case 'GET /api/search':
        return unless(true, findCities(query.query ?? ''));
      case 'POST /api/photos':
        return unless(query.name === 'photo-5.jpg', query.name);
      case 'POST /api/holds':
        return [200, held.add(++lastId) && lastId];
      case 'DELETE /api/holds':
        return [200, held.delete(Number(query.id))];
      case 'POST /api/payments':
        if (!switches.failure) paid.add(++lastId);
        return unless(true, lastId);
      case 'DELETE /api/payments':
        return [200, paid.delete(Number(query.id))];
      default:
        return shop.answer(request, switches) ?? [404, { message: 'Not found' }];
    }
  }
  return { held, paid, shop, answer };
}
