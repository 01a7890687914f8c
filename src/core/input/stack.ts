/** Runs code while errors record so many calls, in the engines that let us choose. */
export function withStackLimit<T>(limit: number, code: () => T): T {
  const old = (Error as { stackTraceLimit?: number }).stackTraceLimit;
  // `Reflect.set` does not throw where the built-ins are frozen.
  const isSet = old !== undefined && Reflect.set(Error, 'stackTraceLimit', limit);
  const result = code();
  if (isSet) Reflect.set(Error, 'stackTraceLimit', old);
  return result;
}

/** Makes an error's stack begin at the caller of a function that is running. */
export function restartStack(error: unknown, below: unknown): void {
  const { captureStackTrace } = Error as { captureStackTrace?(...args: unknown[]): void };
  withStackLimit(50, () => captureStackTrace?.(Object(error), below));
}
