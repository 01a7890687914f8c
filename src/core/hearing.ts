// How steps hear actions: the second rule of the core. docs/architecture.md walks through it.
import type { Frame } from './frame.js';
import { isAction } from './input.js';
import { Listeners, type Interest } from './listeners.js';
import { Status } from './outcome.js';
import type { Prepared } from './plan.js';
import { Round, type Notice } from './round.js';
import { isRun } from './run.js';
import type { Next, Relay, Runtime } from './runtime.js';
import type { Scope, Slot } from './scope.js';
import { open } from './start.js';
import { stopAll } from './stop.js';
import type { UnknownAction } from './types.js';

const HEARING: Slot<Hearing> = 'hearing';

/** Lets a step hear the actions from now on, after the reducer, until it stops. */
export function listen(scope: Scope, interest: Interest): void {
  const frame = scope as Frame;
  scope.find(HEARING, () => new Hearing(frame.store)).add(frame, interest);
}

class Hearing implements Relay {
  private aborts = new Listeners();
  private waiters = new Listeners();
  /** How many actions are on their way, one inside the other. */
  private depth = 0;
  private sender: Frame | undefined = undefined;
  private latest = createNotice(0);
  private outermost: Round;
  private round: Round;

  constructor(private store: Runtime) {
    this.round = this.outermost = new Round(store, 0, 0, this.latest);
  }

  get isAtRest(): boolean {
    return !this.depth && !this.outermost.isWaking;
  }

  add(frame: Frame, interest: Interest): void {
    const table = interest.role === 'abort' ? this.aborts : this.waiters;
    const listener = table.add(frame, interest, this.latest.number);
    this.store.relay = this;
    frame.defer(() => {
      table.delete(listener);
      this.tidy();
    });
    if (this.depth === this.round.depth) {
      this.depth++;
      this.round.catchUp(listener);
      this.depth--;
    }
  }

  pass(action: unknown, next: Next): unknown {
    if (!isAction(action)) return next(action);
    const { store } = this;
    const { paused } = store;
    const before = store.getState();
    const notice = createNotice(this.latest.number + 1, this.sender, this.round.trail);
    this.latest = this.latest.next = notice;
    // The rest of the chain is not the woken flow, and does not pause with it.
    store.paused = undefined;
    this.depth++;
    let result;
    try {
      // A run means that a later middleware took the action, and the reducer has not seen it.
      if (!isRun((result = next(action)))) notice.action = action;
      return result;
    } catch (error) {
      // With a new state, the reducer has seen it, and it was a subscriber that threw.
      if (store.getState() !== before) notice.action = action;
      throw error;
    } finally {
      if (!isRun(result)) this.abortOn(action, notice.number);
      this.depth--;
      store.paused = paused;
      this.settle();
    }
  }

  send(frame: Frame, step: unknown): unknown {
    const { sender } = this;
    this.sender = frame;
    try {
      return this.store.dispatch(step);
    } finally {
      this.sender = sender;
    }
  }

  open(frame: Frame, step: Prepared): void {
    const { store, round, depth } = this;
    if (depth === round.depth && !round.isWaking) return open(frame, step);
    const { paused } = store;
    store.paused = undefined;
    this.round = new Round(store, depth, this.waiters.count, this.latest, round.trail);
    try {
      open(frame, step);
    } finally {
      this.round = round;
      store.paused = paused;
      this.settle();
    }
  }

  private abortOn(action: UnknownAction, number: number): void {
    const listeners = this.aborts.of(action.type);
    if (!listeners.length) return;
    const frames: Frame[] = [];
    for (const { interest, frame, since } of listeners) {
      if (since >= number || frame.status) continue;
      try {
        if (interest.test(action, this.store.getState())) frames.push(frame);
      } catch (error) {
        frame.fail(error);
      }
    }
    stopAll(frames, Status.Aborted, { reason: action });
  }

  /** Once no action of this round is on its way any more, its waiters get their turn. */
  private settle(): void {
    const { round } = this;
    if (this.depth !== round.depth) return;
    // What a predicate dispatches has to wait its turn too.
    this.depth++;
    const wakes = round.match(this.waiters);
    this.depth--;
    if (!round.isWaking) round.drain();
    else if (wakes) round.pause();
    this.tidy();
  }

  private tidy(): void {
    if (!this.isAtRest) return;
    const { latest } = this;
    latest.action = latest.sender = latest.trail = undefined;
    if (this.aborts.isEmpty && this.waiters.isEmpty) this.store.relay = undefined;
  }
}

function createNotice(number: number, sender?: Frame, trail?: Notice['trail']): Notice {
  return { number, action: undefined, sender, trail, matches: undefined, next: undefined };
}
