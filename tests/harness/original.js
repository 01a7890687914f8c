import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/** Loads a CommonJS library that the tests compare with. */
export const original = (name) => require(name).default ?? require(name);
