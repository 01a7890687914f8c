// Gathers the writes that were not saved, row by row: those that the outbox holds, and those that failed at once.
import { discardJob } from 'redux-orchestra/durable';
import { api } from './api';
import { failures } from './failures';
import { useAppDispatch, useAppSelector } from './hooks';
import { offline } from './offline';
import type { Kind, Project, Refusal, Seen, Task } from './types';

type Arg = Partial<Task> & { tasks?: Seen[] };

export interface Write {
  endpoint: string;
  arg: Arg;
  error: { status?: unknown; data?: Refusal };
  isHeld: boolean;
  /** How many unsent writes wait for this one. */
  dependents: number;
  retry(arg?: Arg): Promise<unknown>;
  drop(): Promise<unknown>;
}

export interface Problem {
  key: string;
  kind: Kind;
  /** The row as the list shows it, if it does. */
  row: Project | Task | undefined;
  writes: Write[];
}

export function useProblems(rows: Record<Kind, Project[]>): Problem[] {
  const dispatch = useAppDispatch();
  const outbox = useAppSelector((state) => state.outbox);
  const problems = new Map<string, Problem>();

  function add(id: string, write: Write) {
    const kind = write.endpoint.endsWith('Project') ? 'project' : 'task';
    const row = rows[kind].find(
      (one) =>
        one.id === write.arg.id ||
        offline.selectRow({ outbox }, kind, one.id).refused?.jobId === id,
    );
    const key = `${kind} ${row?.id ?? write.arg.id ?? id}`;
    problems.set(key, { key, kind, row, writes: [...(problems.get(key)?.writes ?? []), write] });
  }

  for (const refused of useAppSelector(offline.selectRefused))
    add(refused.jobId, {
      ...(refused as Pick<Write, 'endpoint' | 'arg' | 'error' | 'dependents'>),
      isHeld: true,
      retry: (arg) => dispatch(offline.retry(refused, arg as never)),
      drop: () => dispatch(discardJob(refused.jobId)),
    });

  for (const { requestId, ...failure } of useAppSelector((state) => state.failures)) {
    const drop = async () => dispatch(failures.actions.dismissed(requestId));
    const { initiate } = api.endpoints[failure.endpoint as 'editTask'];
    add(requestId, {
      ...(failure as Pick<Write, 'endpoint' | 'arg' | 'error'>),
      isHeld: false,
      dependents: 0,
      retry: (arg) =>
        dispatch(initiate((arg ?? failure.arg) as never, { track: false })).then(drop),
      drop,
    });
  }
  return [...problems.values()];
}
