// Follows each failure up the tree, and reports it once, where nothing takes it any further.
import { Status } from '../core/kernel/outcome.js';
import { stateOf } from '../core/plan/state.js';
import type { Frame } from '../core/runtime/frame.js';
import { WATCHERS } from '../core/work/watchers.js';
import { guard } from './guard.js';
import { namesOf, type MonitorPart, type NamedLeaf, type StepMonitor } from './stepMonitor.js';

/** Where a failure happened. */
export interface FailureInfo {
  /** The steps from the outermost to the one that failed, as in `['checkout', 'retry', 'pay']`. */
  path: string[];
}

export type OnError = (error: unknown, info: FailureInfo) => void;

/** A failure on its way up. Through `shared` it takes several ways, which share the `cause`. */
interface RisingFailure {
  cause: { error: unknown; isReported?: boolean };
  /** From the step that holds it now, not included, to the one that failed. */
  path: string[];
}

/** A handler may throw again what it caught a little earlier. A long-lived one must not keep it all. */
const CAUGHT_KEPT = 20;

const isRollback = (error: unknown): error is { cause: unknown } =>
  !!(error as { orchestraReplace?: unknown } | undefined)?.orchestraReplace;

/** Whether a frame fails with this error, or with a `RollbackError` that has taken it in. */
function failsWith({ status, value }: Frame, error: unknown): boolean {
  if (status < Status.Failed) return false;
  if (Object.is(value, error)) return true;
  return isRollback(value) && (isRollback(error) || Object.is(value.cause, error));
}

/** The names of the steps around a frame, outermost first. */
function pathAbove(frame: Frame): string[] {
  const around = new Set([frame]);
  around.forEach((one) => {
    const above = one.awaiters?.values().next().value ?? one.parent;
    if (above) around.add(above);
  });
  return Array.from(around).slice(1).reverse().flatMap(namesOf);
}

class Failures implements MonitorPart {
  /** For each frame, the failures from below that it fails with, and those that it has handled. */
  private held = new WeakMap<Frame, RisingFailure[]>();
  private caught = new WeakMap<Frame, RisingFailure[]>();
  /** The name of a thunk that has thrown after its frame had stopped, which is about to report that. */
  private late: string[] = [];

  constructor(
    private monitor: StepMonitor,
    private onError: OnError,
  ) {}

  onLeafFailure(frame: Frame, { name }: NamedLeaf, error: unknown): void {
    if (frame.status) this.late = [name];
    else this.hold(frame, { cause: { error }, path: [name] });
  }

  onLostError(frame: Frame, error: unknown): void {
    this.report(frame, { cause: { error }, path: namesOf(frame).concat(this.late.splice(0)) });
  }

  onComplete(frame: Frame): void {
    if (frame.status < Status.Failed) return;
    const { value } = frame;
    const below = this.held.get(frame) ?? [];
    const known = below
      .concat(this.caught.get(frame) ?? [])
      .find(({ cause }) => Object.is(cause.error, value));
    const path = (known ?? below.find(({ cause }) => isRollback(cause.error)))?.path ?? [];
    // An end action that throws takes the place of the failure that it was to report.
    const replaced = below.filter(({ cause }) => !failsWith(frame, cause.error));
    // While a thunk is on the stack, it may yet return this run.
    const mayBeReturned = this.monitor.thunksOnStack && frame.parent === frame.store.root;
    for (const failure of [...replaced, { cause: known?.cause ?? { error: value }, path }]) {
      const named = { cause: failure.cause, path: namesOf(frame).concat(failure.path) };
      if (mayBeReturned) void Promise.resolve().then(() => this.passOn(frame, named));
      else this.passOn(frame, named);
    }
  }

  private hold(frame: Frame, failure: RisingFailure): void {
    if (!this.held.has(frame)) this.held.set(frame, []);
    this.held.get(frame)!.push(failure);
  }

  private passOn(frame: Frame, failure: RisingFailure): void {
    const parent = frame.parent!;
    const takers = Array.from(frame.awaiters ?? [])
      .concat(frame.isDetached ? [] : parent)
      .filter((taker) => failsWith(taker, failure.cause.error));
    const isOwnWork = parent === frame.store.root || stateOf(parent, WATCHERS)?.has(parent);
    if (takers.length) for (const taker of takers) this.hold(taker, failure);
    else if (!frame.catches || isOwnWork) this.report(frame, failure);
    else
      this.caught.set(parent, [failure, ...(this.caught.get(parent) ?? []).slice(0, CAUGHT_KEPT)]);
  }

  private report(frame: Frame, { cause, path }: RisingFailure): void {
    if (cause.isReported) return;
    cause.isReported = true;
    this.onError(cause.error, { path: pathAbove(frame).concat(path) });
  }
}

export function reportFailures(monitor: StepMonitor, onError: OnError): void {
  const tell = guard('onError');
  monitor.store.hasOnError = true;
  monitor.add(new Failures(monitor, (error, info) => tell(() => onError(error, info))));
}
