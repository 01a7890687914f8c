import fc from 'fast-check';

/** One of the keys, as often as its weight says. */
export const weighted = (weights) =>
  fc.constantFrom(...Object.entries(weights).flatMap(([key, weight]) => Array(weight).fill(key)));

/** QUERY_STORIES and SEED choose other stories. */
export const checkStories = (stories, usualCount, holds) =>
  fc.assert(fc.asyncProperty(stories, holds), {
    numRuns: Number(process.env.QUERY_STORIES ?? usualCount),
    seed: Number(process.env.SEED ?? 1),
    endOnFailure: !!process.env.NO_SHRINK,
    includeErrorInReport: true,
  });

export const after = (ms, value) => new Promise((resolve) => setTimeout(resolve, ms, value));
