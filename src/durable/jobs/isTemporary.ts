import { isNetworkFailure } from '../../core/input/networkError.js';
import type { Fields } from '../../core/input/values.js';

// Tells an error that may pass from a refusal, in the shapes that the usual HTTP clients give them.

/** Those of axios, and of Node's sockets, which axios passes on. */
const TEMPORARY_CODE =
  /^(ERR_NETWORK|ERR_CANCELED|ECONN\w+|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|EPIPE|E(NET|HOST)UNREACH)$/;

/** The HTTP status in an error. Inside a createAsyncThunk, an axios error keeps it only in the message. */
export function httpStatusOf(error: unknown): number | undefined {
  const { status, originalStatus, response, message } = Object(error) as Fields;
  const inMessage =
    typeof message === 'string' && /^Request failed with status code (\d+)$/.exec(message);
  return [status, originalStatus, Object(response).status, inMessage && Number(inMessage[1])].find(
    (value): value is number => typeof value === 'number',
  );
}

/**
 * Says whether the outbox tries again after an error, by default: a network error, a timeout, an
 * abort, or the status 401, 408, 425, 429 or 5xx. `new Error('HTTP 503')` has no status, so it is
 * not temporary.
 *
 * @example
 * outbox({ flows, isTemporary: (error) => isTemporary(error) || isMaintenance(error) });
 */
export function isTemporary(error: unknown): boolean {
  const { name, message, code, status } = Object(error) as Fields;
  const http = httpStatusOf(error);
  return (
    // XMLHttpRequest gives 0 where there was no answer.
    (http !== undefined && (http >= 500 || [0, 401, 408, 425, 429].includes(http))) ||
    ['AbortError', 'TimeoutError'].includes(name as string) ||
    ['FETCH_ERROR', 'TIMEOUT_ERROR'].includes(status as string) ||
    (typeof code === 'string' && TEMPORARY_CODE.test(code)) ||
    // Those of axios, React Native and Safari, whatever has become of the error's class and stack.
    ['Network Error', 'Network request timed out', 'Load failed'].includes(message as string) ||
    isNetworkFailure(error)
  );
}
