// The ways in which `mutate.js` breaks src/query: a file, a piece of it, and its replacement.
const breaks = {
  'leaves a success out of the cache': ['session.ts', 'this.log.addSaved([saved]);', ''],
  'does not store a success': ['session.ts', 'if (isOwn) this.answers.addSaved(saved);', ''],
  "keeps the last owner's cache": ['session.ts', 'if (isOwnerGone) this.cache.reset();', ''],
  'shows no unsent write': ['writeLog.ts', 'if (!hasCaller) this.show(change, job);', ''],
  'shows a write while its caller waits': ['writeLog.ts', 'if (!hasCaller) this.show', 'this.show'],
  'takes no write back': ['overlay.ts', 'if (!undos.length) return data;', 'return data;'],
  'dates an answer by its arrival': [
    'read.ts',
    'return give({ at, data',
    'return give({ at: answers.now(), data',
  ],
  'lets a list double a lost create': [
    'read.ts',
    'await waitForCreate(session, query)',
    'undefined',
  ],
  'sends a new key with each try': [
    'writeFlow.ts',
    '(keyless.delete(id), idempotencyKey)',
    '(keyless.delete(id), `${Math.random()}`)',
  ],
  'takes a 500 for an outage': ['failures.ts', '[408, 502,', '[408, 500, 502,'],
  'does not invalidate': ['refetcher.ts', 'this.tags.push(...tags);', ''],
};

export const queryMutations = Object.fromEntries(
  Object.entries(breaks).map(([name, [file, ...change]]) => [
    `the query entry ${name}`,
    [`query/${file}`, ...change],
  ]),
);
