// The ways in which `mutate.js` breaks the outbox: a file of src/durable/, a piece of it, and its replacement.

/** Leaves out those of a job's writes for which the condition holds. */
const withoutWrite = (condition) => [
  'jobs/saver.ts',
  '    try {\n      return await context.write(',
  `if (${condition}) { entry.stored = record; return true; }\ntry { return await context.write(`,
];
const hasJustBegun =
  "record.stages.at(-1)?.state === 'begun' && !record.cancelled && !record.outcome && !record.held";

const breaks = {
  'does not store that a stage has begun': withoutWrite(
    `${hasJustBegun} && record.stages.length === 1`,
  ),
  'does not store a result before the next stage': withoutWrite(
    `${hasJustBegun} && record.stages.length > 1`,
  ),
  'does not store a failure or an undo before the next undo': withoutWrite(
    "record.stages.some(({ state }) => state === 'undoing')",
  ),
  'does not store the outcome': withoutWrite('!!record.outcome'),

  // Failures
  "ignores a flow's decide": [
    'jobs/answers.ts',
    '[job.flow!.decide, settings.decide]',
    '[settings.decide]',
  ],
  'removes a refused write by default': [
    'jobs/verdict.ts',
    "mayRollBack ? 'fail' : 'hold'",
    "'fail'",
  ],
  'removes a write whose error it does not know': [
    'jobs/verdict.ts',
    "? 'retry' : 'hold'",
    "? 'retry' : 'fail'",
  ],
  'takes a returned failure for a success': ['redux/attempt.ts', 'failureIn(value)', 'undefined'],
  'does not store a hold': withoutWrite('!!record.held'),
  'sends a held job': ['model/rules.ts', "if (record.held) return 'held';", ''],
  'sends a new argument under the old key': [
    'jobs/newArg.ts',
    'withNewKey(withRetry(record, Date.now()), Date.now())',
    'withRetry(record, Date.now())',
  ],
  'does not store a new argument': withoutWrite('hasNewArg'),
  'has no timeout': ['redux/attempt.ts', 'if (timeout < Infinity)', 'if (false)'],
  'fails a job that has timed out': [
    'jobs/verdict.ts',
    'const { isTemporary, status = 0 } = reading;',
    "const { isTemporary, status = 0 } = reading; if (!reading.isAnswer) return 'fail';",
  ],
  'sends in a pause': ['schedule/slots.ts', ' && !this.isPaused()', ''],
  'does not go on after a pause': ['redux/outbox.ts', 'slots.reopen();', ''],
  'gives out too many slots': ['schedule/slots.ts', 'this.taken.size < this.concurrency', 'true'],
  'hands no slot on': ['schedule/slots.ts', 'if (this.taken.delete(user)) this.reopen();', ''],

  // Storage and tabs
  'keeps the spare room in a full storage': [
    'opening/writes.ts',
    'context.spare.free().then(write)',
    'write()',
  ],
  'waits for a silent storage': [
    'storage/deadline.ts',
    'const SECONDS = 10;',
    'const SECONDS = Infinity;',
  ],
  'goes on in a frozen tab': ['redux/outbox.ts', 'openings.freeze()', 'undefined'],

  // Ids
  'does not wait for an id': ['ids/needs.ts', "else if (state === 'met') state = 'waiting';", ''],
  'does not block the jobs behind a stuck creator': ['ids/needs.ts', 'creator?.stuck || ', ''],
  'leaves them blocked when it is retried': [
    'model/inventory.ts',
    'Array.from(this.sets.get(key) ?? [])',
    'Array.from(this.sets.get(key) ?? []).filter(({ stuck }) => !stuck)',
  ],
  'sends a job whose creator has failed': [
    'ids/needs.ts',
    "=== 'abort') return outcome;",
    "=== 'abort') continue;",
  ],
  'fails a job whose creator was cancelled': [
    'ids/needs.ts',
    "if (outcome !== 'error') return { ...record, outcome: 'abort' };",
    "outcome = 'error';",
  ],
  "does not send the server's id": [
    'model/views.ts',
    'record.group.arg : argOf(record)',
    'record.group.arg : record.arg',
  ],
  "lists the server's id too late": [
    'listing/jobList.ts',
    'const rows = ids ?',
    'const rows = false ?',
  ],
  'does not store what became of an id': [
    'opening/ending.ts',
    '!idOutcomes.length || ',
    'true || ',
  ],
  'does not read the stored ids': [
    'opening/reader.ts',
    'await outcomes.load(withAllIds ? undefined : Array.from(new Set(localIds)));',
    '',
  ],
  'does not ask for the queue again': [
    'ids/needs.ts',
    'if (flow) next.queue',
    'if (false) next.queue',
  ],

  // Merging
  'merges jobs that are no neighbours': [
    'merging/groups.ts',
    'isReady(next)) break;',
    'isReady(next)) continue;',
  ],
  "merges another tab's job": ['merging/groups.ts', '!!work && ', ''],
  'merges a job that still needs an id': ['merging/groups.ts', ' || !merging.isReady(next)', ''],
  'does not store a merge': withoutWrite('hasNewGroup'),
  "keeps a group's key after a split": [
    'merging/groups.ts',
    '...alone } = withNewKey(record, now);',
    '...alone } = record;',
  ],
  'fails a whole group for one bad row': [
    'jobs/answers.ts',
    '&& splitsOn(record, status);',
    '&& false;',
  ],
  "removes a group's leader first": [
    'opening/ending.ts',
    'if (members.length) await this.eraseAll(members);',
    'if (members.length) await this.eraseAll([leader]).then(() => this.eraseAll(members));',
  ],
  "takes over a member without its leader's record": [
    'opening/reader.ts',
    'lock && record?.merges && !record.stages.length',
    'false',
  ],
  'steers a member alone': [
    'opening/steering.ts',
    'return this.context.inventory.leaderOf(entry) ?? entry;',
    'return entry;',
  ],
  'sends the members that a new argument has replaced': [
    'jobs/newArg.ts',
    'group?.jobs ?? record.dropped',
    'undefined',
  ],
  'cancels a sent job as unsent': [
    'jobs/commands.ts',
    'command.ifUnsent && mayBeSent(entry)',
    'false',
  ],
};

export const outboxMutations = Object.fromEntries(
  Object.entries(breaks).map(([name, [file, ...change]]) => [
    `the outbox ${name}`,
    [`durable/${file}`, ...change],
  ]),
);
