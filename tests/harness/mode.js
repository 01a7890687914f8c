/** Whether the tests run on the production build, whose messages give the place alone. */
export const isProduction = process.execArgv.includes('--conditions=production');

/** A pattern for an error's message. For the production build, only the place that it starts with. */
export function message(pattern) {
  if (!isProduction) return pattern;
  const [place] = pattern.source.split(/ must|\.\*/);
  return new RegExp(`redux-orchestra: .*${place}`);
}
