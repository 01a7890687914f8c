/** The production build has `false` wherever this is read, and leaves out what depends on it. */
export const DEV: boolean = true;
