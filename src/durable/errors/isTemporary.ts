import { readError } from './readError.js';

/**
 * Says whether an error may pass, so that the outbox retries it without end: a network error, a
 * timeout, an abort, an HTML page in place of data, or the status 401, 408, 425, 429 or 5xx. `new
 * Error('HTTP 503')` has no status, so it is not temporary.
 *
 * @example
 * retry(refreshToken, { attempts: Infinity, when: isTemporary });
 */
export function isTemporary(error: unknown): boolean {
  return readError(error).isTemporary;
}
