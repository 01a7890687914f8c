// The outbox's first rule, as a property for the seeded tests, and the failures to try it with.
import assert from 'node:assert/strict';
import fc from 'fast-check';

const statuses = fc.oneof(fc.constantFrom(400, 404, 409, 422), fc.integer({ min: 300, max: 599 }));

const errors = fc.oneof(
  fc.anything({ maxDepth: 2, withBigInt: true, withDate: true, withMap: true }),
  fc
    .constantFrom(TypeError, SyntaxError, Error)
    .chain((Type) => fc.string().map((text) => Type(text))),
  statuses.map((status) => ({ status })),
  statuses.map((status) => Object.assign(new Error('Refused'), { response: { status } })),
  statuses.map((status) => new Response(null, { status })),
  fc.constant({ graphQLErrors: [{ message: 'Forbidden' }] }),
  fc.constant({ status: 'PARSING_ERROR', originalStatus: 200, data: 'Created' }),
);

/** What a stage throws or returns when the server has not taken its write. */
export const failures = fc.oneof(
  { weight: 4, arbitrary: errors.map((thrown) => ({ thrown })) },
  { weight: 2, arbitrary: errors.filter(Boolean).map((error) => ({ returned: { error } })) },
  statuses.map((status) => ({ returned: new Response(null, { status }) })),
  fc.constant({ returned: '<!DOCTYPE html><title>Hotel</title>' }),
);

export const failWith = (failure) =>
  'thrown' in failure ? Promise.reject(failure.thrown) : failure.returned;

/** Counts in `totals` what has become of each accepted write. */
export function checkNoLoss(accepted, totals) {
  for (const { name, ...fates } of accepted) {
    const fate = ['onServer', 'stored', 'removedOnRequest'].find((one) => fates[one]);
    assert.ok(fate, `${name} was lost`);
    totals[fate]++;
  }
}
