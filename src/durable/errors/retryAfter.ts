const SHORTEST = 1000;
const LONGEST = 3_600_000;

/** The oldest form of an HTTP date ends with the year, and would be read as local time. */
const inGmt = (date: string): string => date.replace(/:\d\d \d{4}$/, '$& GMT');

/** The wait in ms that a `Retry-After` header asks for. `headers` is a `Headers` or a plain object. */
export function retryAfterOf(headers: unknown): number | undefined {
  const all = Object(headers);
  const value =
    typeof all.get === 'function'
      ? all.get('retry-after')
      : Object.entries(all).find(([name]) => name.toLowerCase() === 'retry-after')?.[1];
  const text = String(value).trim();
  // `Date.parse` finds a date in nearly any text with a number, but an HTTP date has a time of day.
  const date = /\d\d:\d\d:\d\d/.test(text) ? Date.parse(inGmt(text)) : NaN;
  const ms = /^\d+(\.\d+)?$/.test(text) ? Number(text) * 1000 : date - Date.now();
  return Number.isNaN(ms) ? undefined : Math.min(Math.max(ms, SHORTEST), LONGEST);
}
