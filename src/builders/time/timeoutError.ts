/**
 * What `timeout` fails with. It is a failure, so `retry` and `recover` act on it.
 *
 * @example
 * run.catch((error) => error.name === 'TimeoutError' && dispatch(showSlowNetwork()));
 */
export class TimeoutError extends Error {
  override name = 'TimeoutError';

  /** `flow` names the named flow or the group that it happened in. */
  constructor(ms: number, flow?: string) {
    super(`Timed out after ${ms} ms${flow === undefined ? '' : ` in ${flow}`}`);
  }
}
