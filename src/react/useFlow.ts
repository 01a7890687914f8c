// Node finds no named exports in React 16.8.
import React from 'react';
import { refuse } from '../core/input/checks.js';
import type { RegisteredError } from '../core/types/register.js';
import type { Run } from '../core/types/steps.js';
import type { Flow } from '../flows/types.js';
import { isSameArg } from './isSameArg.js';
import { useRun } from './useRun.js';

type Progress<Result> =
  | { phase: 'idle' | 'pending' | 'aborted'; result?: undefined; error?: undefined }
  | { phase: 'success'; result: Result; error?: undefined }
  | { phase: 'error'; result?: undefined; error: RegisteredError };

/** What `useFlow` gives. `phase` narrows the types of `result` and `error`. */
export type FlowRun<Result> = Progress<Result> & { rerun: () => void };

type SomeFlow = Flow<string, unknown, unknown>;
type ArgOf<F> = F extends { key(arg: infer Arg): string } ? Arg : undefined;
type ResultOfFlow<F> = F extends (
  ...args: never[]
) => (...args: never[]) => { unwrap(): Promise<infer Result> }
  ? Result
  : never;

/** A flow and its argument. Each new object stands for a new run. */
interface Call {
  flow: SomeFlow | undefined;
  arg: unknown;
}

function progressAfter(flow: SomeFlow, end: { type: string; payload: unknown }): Progress<unknown> {
  if (end.type === flow.success.type) return { phase: 'success', result: end.payload };
  return end.type === flow.error.type
    ? { phase: 'error', error: end.payload }
    : { phase: 'aborted' };
}

/**
 * Runs a named flow while its component is shown, and again when the flow or its argument changes.
 * It gives `{ phase, result, error, rerun }` of its own run.
 *
 * @example
 * const { phase, result, rerun } = useFlow(loadUser, id);
 */
export function useFlow<Name extends string, Arg, Result>(
  flow: Flow<Name, Arg, Result>,
  ...args: undefined extends Arg ? [arg?: Arg] : [arg: Arg]
): FlowRun<Result>;
export function useFlow<F extends { cancel: unknown } | undefined>(
  flow: undefined extends F ? F : never,
  arg?: ArgOf<F>,
): FlowRun<ResultOfFlow<F>>;
export function useFlow(flow: SomeFlow | undefined, arg?: unknown): FlowRun<unknown> {
  if (flow !== undefined && typeof flow?.cancel !== 'function') {
    const fix =
      'Pass the flow itself. A durable flow will not do, since each repeated effect would make a job.';
    refuse('useFlow: flow', 'a flow of createFlow', flow, fix);
  }
  const { useCallback, useEffect, useRef, useState } = React;
  const run = useRun();
  const [call, setCall] = useState<Call>({ flow, arg });
  const [ended, setEnded] = useState<{ call: Call; progress: Progress<unknown> }>();
  const lastRun = useRef<Run<unknown> | undefined>(undefined);
  const isCurrent = flow === call.flow && (!flow || isSameArg(arg, call.arg));
  if (!isCurrent) setCall({ flow, arg });

  useEffect(() => {
    // This is not done in the cleanup, since on unmount `useRun` decides when the run is aborted.
    lastRun.current?.abort('superseded');
    setEnded(undefined);
    if (!call.flow) return;
    let isWanted = true;
    const finish = (progress: Progress<unknown>): void => {
      if (isWanted) setEnded({ call, progress });
    };
    const own = (lastRun.current = run(call.flow(call.arg)));
    own.then(
      (end) => finish(progressAfter(call.flow!, end)),
      (error) => finish({ phase: 'error', error }),
    );
    return () => void (isWanted = false);
  }, [run, call]);

  const rerun = useCallback(() => setCall((last) => ({ ...last })), []);
  if (isCurrent && ended?.call === call) return { ...ended.progress, rerun };
  return { phase: flow ? 'pending' : 'idle', rerun };
}
