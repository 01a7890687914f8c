/* eslint-disable @typescript-eslint/no-explicit-any -- a thunk of any store has to fit */

import type { Action } from 'redux';
import type { Register } from './register.js';

/** An action with unknown fields. Redux 4 has no name for it. */
export interface UnknownAction {
  type: string;
  [field: string]: unknown;
}

/** What the installed Redux takes as a type. Version 4 takes anything. */
export type AnyType = 0 extends 1 & Action['type'] ? string | number | symbol : string;

/** An action that is declared as an interface. The second field keeps creators out. */
interface DeclaredAction {
  type: AnyType;
  [Symbol.hasInstance]?: never;
}

type ThunkGetState = Register extends { state: infer State } ? () => State : any;

interface Thunk {
  (dispatch: any, getState: ThunkGetState, extra: any): unknown;
  type?: { 'It is an action creator: call it.': never };
  typePrefix?: { 'It is an action creator: call it.': never };
}

// The compiler explains a refusal by the member of `Step` that shares the most keys with the value.
// Nothing fits the two fields above or the two types below, but it prints their words.
// A literal type or `never` in their place would make it narrow the union first, and explain by another member.

interface RefusedPromise {
  then: 'No middleware takes promises. For async code, use task(async () => …).';
  catch?: unknown;
  finally?: unknown;
  [Symbol.toStringTag]?: unknown;
}

interface RefusedList extends ReadonlyArray<Step> {
  [field: string]: unknown;
  'An entry is no step. If it is an action creator: call it.': never;
}

/** An object that another middleware takes, such as those of `redux-orchestra/requests`. */
type Request =
  | { types: readonly ActionType[]; payload: { promise: PromiseLike<unknown>; data?: unknown } }
  | { types: readonly ActionType[]; callAPI: (api: any) => unknown; [field: string]: unknown };

export type Skipped = false | null | undefined | 0 | '';

/** Anything that can be run. */
export type Step =
  StepList | DeclaredAction | UnknownAction | Thunk | Group | Request | Skipped | RefusedPromise;

/** What a callback that makes a step may return. A promise's value is the result. */
export type CallbackResult = Step | void | PromiseLike<unknown>;

/** The tuple makes the compiler check each entry. As an array, a creator could pass for an action. */
export type StepList = readonly [...Step[], Step] | readonly Step[] | RefusedList;

/** A type, or an action creator that stands for one. */
export type ActionType = AnyType | ((...args: never[]) => unknown);

/** Steps wrapped in start, success and error actions. */
export interface Group {
  /** `[START, SUCCESS, ERROR, ABORT?]`. */
  types: readonly ActionType[];
  /** Creators, which are called when their turn comes, or steps that are not plain thunks. */
  payload: readonly ((() => Step) | BuiltStep<unknown> | Exclude<Step, Thunk>)[];
  /** Runs the entries in order. By default they run in parallel. */
  sequence?: boolean;
  /** How many entries may run at once. By default, all. */
  concurrency?: number;
  /** Goes on every action of the group. */
  meta?: unknown;
}

/** One execution of a flow: a native promise that can be aborted. */
export interface Run<T, Unwrapped = T> extends Promise<T> {
  /** Stops the run. `reason` becomes the `cause` of the `AbortError`. */
  abort: (reason?: unknown) => void;
  /** Gives the result, or throws the error. */
  unwrap: () => Promise<Unwrapped>;
}

/** The action that ends a group. `error` tells the two apart. */
export type EndAction<T> =
  | { type: string; payload: T; error?: undefined; meta?: unknown }
  | { type: string; payload: unknown; error: true; meta?: unknown };

/** A group's run. It resolves with the end action, on failure too. */
export type GroupRun<T> = Run<EndAction<T>, T>;

/** What a builder returns: a step, and a thunk that gives its run. */
export interface BuiltStep<T, Resolved = T> {
  (dispatch: any, getState?: any, extra?: any): Run<Resolved, T>;
  /** Tells it from other thunks. It exists in types only. */
  readonly '~orchestra': true;
}

export type Failure = { type: string; error: true } | { meta: { requestStatus: 'rejected' } };

// These three halve the compiler's work. A test against `PromiseLike` instantiates its generic `then`
// anew for each promise, and a conditional type walks all of a createAsyncThunk's large promise.

interface Thenable {
  then: Function; // eslint-disable-line @typescript-eslint/no-unsafe-function-type
}

type ValueOf<P> = P extends Promise<infer T> ? T : P extends PromiseLike<infer T> ? T : P;

interface Unwraps<T> extends Thenable {
  unwrap(): Promise<T>;
}

/** The result of a step for which `dispatch` returned `R`. */
type Returned<R> = R extends Thenable
  ? R extends { unwrap(): infer Unwrapped extends Thenable }
    ? ValueOf<Unwrapped>
    : Exclude<ValueOf<R>, Failure>
  : R;

/** The data of a `callAPI` action whose function returns `R`. */
export type ResponseData<R> = R extends { end(callback: any): unknown } ? unknown : Awaited<R>;

type ObjectResult<S> = S extends { callAPI: (api: any) => infer R }
  ? ResponseData<R>
  : S extends Group
    ? GroupResult<S>
    : S extends { payload: PromiseLike<infer T> }
      ? T
      : S extends { types: unknown; payload: { promise: PromiseLike<infer T> } }
        ? T
        : S extends { promise: PromiseLike<infer T> | (() => PromiseLike<infer T>) }
          ? T
          : S extends Thenable
            ? S extends { type: string }
              ? ValueOf<S>
              : Returned<S>
            : S;

/** The result of a bare promise of `S`. */
export type PromisedResult<S> = S extends { type: string }
  ? S extends { payload: infer Payload }
    ? Awaited<Payload>
    : undefined
  : ResultOf<S>;

/** The result of a step, or of a callback's promise. An array counts as a sequence. */
export type ResultOf<S> = [Step] extends [S]
  ? unknown
  : S extends Skipped | void
    ? undefined
    : S extends readonly unknown[]
      ? SequenceResult<S>
      : S extends (...args: any[]) => Unwraps<infer T>
        ? // A thunk that returns `any` or `never` matches too, and only those two pass for a symbol.
          S extends ((...args: any[]) => infer AnyOrNever extends symbol)
          ? AnyOrNever
          : T
        : S extends (...args: any[]) => infer R
          ? Returned<R>
          : ObjectResult<S>;

/** The result of a task whose function returns `T`. */
export type TaskResult<T> = T extends Thenable
  ? Exclude<Awaited<T extends Promise<infer Value> ? Value : T>, Failure>
  : T;

/** The results of an array or a record of steps that run together. */
export type ParallelResult<S> = { -readonly [K in keyof S]: ResultOf<S[K]> };

type InSequence<S> = [Step] extends [S]
  ? unknown
  : S extends readonly unknown[]
    ? ParallelResult<S>
    : ResultOf<S>;

type SequenceResult<S extends readonly unknown[]> = S extends readonly []
  ? undefined
  : S extends readonly [...unknown[], infer Last]
    ? InSequence<Last>
    : InSequence<S[number]> | undefined;

type EntryStep<E> =
  E extends BuiltStep<unknown, unknown> ? E : E extends (...args: any[]) => infer S ? S : E;

type EntryResults<P> = { -readonly [K in keyof P]: ResultOf<EntryStep<P[K]>> };

type LastOf<R> = R extends []
  ? undefined
  : R extends [...unknown[], infer Last]
    ? Last
    : R extends (infer Any)[]
      ? Any | undefined
      : never;

type InOrder<Sequence, Results> = Sequence extends true ? LastOf<Results> : Results;

/** The payload of a group's success action. */
export type GroupResult<G extends Group> = Group['payload'] extends G['payload']
  ? unknown
  : InOrder<'sequence' extends keyof G ? G['sequence'] : false, EntryResults<G['payload']>>;

/** The run that starting a step gives. */
export type RunOf<S> = S extends Group
  ? GroupRun<GroupResult<S>>
  : S extends BuiltStep<infer T, infer Resolved>
    ? Run<Resolved, T>
    : Run<ResultOf<S>>;

/** A `dispatch` that takes any step, and always gives a run. */
export type StepDispatch = <const S extends Step>(step: S) => RunOf<S>;

/** A task's `dispatch`. Its run gives the result, also for a group or a named flow. */
export type TaskDispatch = <const S extends Step>(step: S) => Run<ResultOf<S>>;

/** What `sequenceMiddleware` adds to `dispatch`. */
export interface SequenceDispatch {
  <const S extends StepList>(steps: S): Run<ResultOf<S>>;
  <T, Resolved>(step: BuiltStep<T, Resolved>): Run<Resolved, T>;
}

/** What `combineMiddleware` adds to `dispatch`. */
export interface GroupDispatch {
  <const G extends Group>(group: G): GroupRun<GroupResult<G>>;
}

/** What `orchestra` adds to `dispatch`. */
export type OrchestraDispatch = SequenceDispatch & GroupDispatch;
