import type { RegisteredError } from '../../core/types/register.js';
import type { BuiltStep } from '../../core/types/steps.js';
import type { FlowCase, FlowMeta, FlowOptions } from '../../flows/types.js';
import type { Decide } from '../model/contracts.js';

// The public types of a durable flow.

export interface DurableFlowOptions<Arg, Result = unknown> extends FlowOptions<Arg> {
  /** The jobs of one queue run one at a time, in order. Default: one queue for all flows. */
  queue?: string | ((arg: Arg) => string);
  /** A job only runs on the flow with its name and version. Default: 1. */
  version?: number;
  /** A stage that was first tried more than so many ms ago is not tried again. Default: no limit. */
  maxAge?: number;
  /** A try that takes longer than so many ms is aborted. Default: the outbox's `timeout`. */
  timeout?: number;
  /** Says what becomes of a job after a failure. It is asked before the outbox's `decide`. */
  decide?: Decide<Arg>;
  /** Gives the local id of the thing that a job makes. Younger jobs that hold the id wait for this one. */
  creates?: (arg: Arg) => string | undefined;
  /** Reads the server's id for that thing from the result. It replaces the local id in younger jobs. */
  serverId?: (result: Result, arg: Arg) => string | number;
  /** Joins the arguments of two unsent neighbours in a queue, or gives `undefined`. It must change neither. */
  merge?: (older: Arg, newer: Arg) => Arg | undefined;
}

export type JobMeta<Arg> = FlowMeta<Arg> & {
  /** The same on every action of a job, also after a reload. */
  jobId: string;
  /** Set where the job was found in the storage. */
  resumed?: true;
};

type Actions<Name extends string, Arg, Result> = {
  start: { type: `${Name}/start`; meta: JobMeta<Arg> };
  success: { type: `${Name}/success`; payload: Result; error?: undefined; meta: JobMeta<Arg> };
  error: { type: `${Name}/error`; payload: RegisteredError; error: true; meta: JobMeta<Arg> };
  abort: {
    type: `${Name}/abort`;
    payload: unknown;
    error: true;
    meta: JobMeta<Arg> & { aborted: true };
  };
  suspend: {
    type: `${Name}/suspend`;
    /** The error, if the job is held. */
    payload?: RegisteredError;
    error?: undefined;
    meta: JobMeta<Arg>;
  };
  successElsewhere: {
    type: `${Name}/successElsewhere`;
    payload: Result;
    meta: { arg: Arg; jobId: string };
  };
};

type Cases<All extends Record<string, { type: string; meta: unknown }>> = {
  [Kind in keyof All]: FlowCase<All[Kind]>;
};

/** A durable flow. The run of a call resolves with the end action, which may be `suspend`. */
export interface DurableFlow<Name extends string, Arg, Result> extends Cases<
  Actions<Name, Arg, Result>
> {
  (
    ...args: undefined extends Arg ? [arg?: Arg] : [arg: Arg]
  ): BuiltStep<Result, Actions<Name, Arg, Result>['success' | 'error' | 'abort' | 'suspend']>;
  /** A step that makes the job, and gives its id once it is stored. It fails if the job cannot be stored. */
  enqueue(...args: undefined extends Arg ? [arg?: Arg] : [arg: Arg]): BuiltStep<string>;
  /** The flow's name. */
  typePrefix: Name;
  /** The status key for an argument. */
  key(arg: Arg): string;
}

/** Any durable flow. */
export interface SomeDurableFlow {
  typePrefix: string;
  suspend: { type: string };
}
