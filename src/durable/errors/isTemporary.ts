import { readError } from './readError.js';

/**
 * Says whether the outbox tries again after an error, by default: a network error, a timeout, an
 * abort, an HTML page in place of data, or the status 401, 408, 425, 429 or 5xx. `new Error('HTTP
 * 503')` has no status, so it is not temporary.
 *
 * @example
 * outbox({ flows, isTemporary: (error) => isTemporary(error) || isMaintenance(error) });
 */
export function isTemporary(error: unknown): boolean {
  return readError(error).isTemporary;
}
