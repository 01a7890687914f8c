import { refuse } from '../../core/input/checks.js';
import { copyOf } from '../format/copyData.js';
import { isLocalId, isServerId, type ServerIds } from '../format/localIds.js';
import type { Definition } from '../model/contracts.js';
import type { Job } from '../model/job.js';
import { argOf } from '../model/rules.js';

// Calls a flow's `creates` and `serverId`, and checks what they give.

export function localIdOf(flow: Definition, arg: unknown): string | undefined {
  const id = flow.creates!(arg);
  if (id === undefined || isLocalId(id)) return id;
  // Production says it too, since the value may depend on what a user has typed.
  throw new TypeError(
    `redux-orchestra: ${flow.name}: the result of options.creates must be undefined, or a unique string of at least 16 letters, digits, _ or -. Make it with nanoid() or randomUUID().`,
  );
}

/** The server's id for each of the jobs that creates one, by the job's id. */
export function serverIdsIn(
  result: unknown,
  jobs: Job[],
  { name, serverId }: Definition,
): ServerIds | undefined {
  const creators = jobs.filter(({ record }) => record.creates);
  if (!serverId || !creators.length) return undefined;
  const copy = copyOf(result);
  const pairs = creators.map(({ id, record }) => {
    const found = serverId(copy, copyOf(argOf(record)));
    if (isServerId(found)) return [id, found];
    const fix = "Return the server's id from the flow, and read it there.";
    return refuse(`${name}: the result of options.serverId`, 'a string or a number', found, fix);
  });
  return Object.fromEntries(pairs);
}
