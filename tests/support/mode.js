/** Whether the tests run on the production build, whose messages give the place alone. */
export const isProduction = process.execArgv.includes('--conditions=production');

/** A pattern for the part of a message that only the default build has. */
export const message = (pattern) => (isProduction ? /^(TypeError: )?redux-orchestra: / : pattern);
