import isNetworkError from 'is-network-error';

/** Whether this is what `fetch` throws without a connection, or a plain copy of that. */
export function isNetworkFailure(error: unknown): boolean {
  const { name, message, stack } = Object(error) as Error;
  if (name !== 'TypeError') return false;
  if (message === 'Network request timed out') return true; // React Native
  return isNetworkError(error) || isNetworkError(Object.assign(new TypeError(message), { stack }));
}
