// The ways in which `mutate.js` breaks the outbox: a file of src/durable/, a piece of it, and its replacement.

/** Leaves out those of a job's writes for which the condition holds. */
const withoutWrite = (condition) => [
  'jobs/saver.ts',
  '    try {\n      return await this.write(',
  `if (${condition}) { job.stored = record; return true; }\ntry { return await this.write(`,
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
    'jobs/failures.ts',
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
    'commands/newArg.ts',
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
  'does not go on after a pause': ['redux/outbox.ts', 'lifecycle.relay.parts.slots.reopen();', ''],
  'gives out too many slots': ['schedule/slots.ts', 'this.taken.size < this.concurrency', 'true'],
  'hands no slot on': ['schedule/slots.ts', 'if (this.taken.delete(user)) this.reopen();', ''],

  // Storage and tabs
  'keeps the reserve in a full storage': [
    'jobs/saver.ts',
    'this.reserve.free().then(write)',
    'write()',
  ],
  'waits for a silent storage': [
    'storage/deadline.ts',
    'const SECONDS = 10;',
    'const SECONDS = Infinity;',
  ],
  'goes on in a frozen tab': ['relay/lifecycle.ts', "active: { freeze: 'frozen', ", 'active: { '],
  'goes on without the locks that were stolen': [
    'relay/lifecycle.ts',
    "this.on('steal')",
    'undefined',
  ],

  // Ids
  'does not wait for an id': ['ids/needs.ts', "else if (state === 'met') state = 'waiting';", ''],
  'does not block the jobs behind a stuck creator': ['ids/needs.ts', 'creator?.stuck || ', ''],
  'leaves them blocked when it is retried': [
    'model/jobTable.ts',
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
    'redux/attempt.ts',
    'record.group.arg : argOf(record)',
    'record.group.arg : record.arg',
  ],
  "lists the server's id too late": [
    'listing/jobList.ts',
    'idOutcome?.serverId === undefined || !rows.length',
    'true',
  ],
  'does not store what became of an id': ['jobs/creators.ts', 'if (current.length)', 'if (false)'],
  'does not read the stored ids': [
    'intake/storedJobs.ts',
    'await idOutcomes.load(withAllLocalIds ? undefined : Array.from(new Set(localIds)));',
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
    'head, needs)) break;',
    'head, needs)) continue;',
  ],
  "merges another tab's job": ['merging/groups.ts', '!!holder.work && ', ''],
  'merges a job that still needs an id': [
    'merging/groups.ts',
    " && needs.stateOf(record) === 'met'",
    '',
  ],
  'does not store a merge': withoutWrite('hasNewGroup'),
  "keeps a group's key after a split": [
    'merging/groups.ts',
    'withNewKey(head.record, Date.now())',
    'head.record',
  ],
  'fails a whole group for one bad row': [
    'jobs/failures.ts',
    '&& splitsOn(record, status);',
    '&& false;',
  ],
  "removes a group's head first": [
    'jobs/saver.ts',
    'await this.eraseEach(members)',
    'await this.eraseEach([head]).then(() => this.eraseEach(members))',
  ],
  "takes over a member without its head's record": [
    'intake/findJobs.ts',
    'lock && record?.merges && !record.stages.length',
    'false',
  ],
  'gives a command to a member alone': [
    'model/jobTable.ts',
    'return this.heads.get(job.id) ?? job;',
    'return job;',
  ],
  'sends the members that a new argument has replaced': [
    'commands/newArg.ts',
    'group?.jobs ?? record.dropped',
    'undefined',
  ],
  'cancels a sent job as unsent': [
    'commands/applyCommand.ts',
    'command.ifUnsent && mayBeSent(work.job)',
    'false',
  ],
};

export const outboxMutations = Object.fromEntries(
  Object.entries(breaks).map(([name, [file, ...change]]) => [
    `the outbox ${name}`,
    [`durable/${file}`, ...change],
  ]),
);
