import type { Frame } from './frame.js';
import type { Listener, Listeners } from './listeners.js';
import type { Runtime } from './runtime.js';
import type { Then } from './scope.js';
import type { UnknownAction } from './types.js';

/** An action that has been dispatched. Each links to the next, so those that were heard are let go. */
export interface Notice {
  number: number;
  /** Set once it has come back from the reducer. */
  action: UnknownAction | undefined;
  sender: Frame | undefined;
  trail: Trail | undefined;
  matches: Match[] | undefined;
  next: Notice | undefined;
}

/** The lasting listeners whose steps have led to an action, each once. */
interface Trail {
  listener: Listener;
  earlier: Trail | undefined;
}

interface Match {
  listener: Listener;
  hear: Then;
  value: unknown;
}

type Job = () => void;

const MAX_ROUNDS = 100_000;

const raise: Then = (error) => {
  throw error;
};

/**
 * Hands out the actions from some point on, in order, to the waiters from that point on. A store has
 * one round. A flow that is dispatched in the middle of it has its own, until it first waits.
 */
export class Round {
  /** The last actions that were matched with listeners, and that were heard. */
  private matched: Notice;
  private heard: Notice;
  /** What paused flows will do next. The last goes first. */
  private later: [Job, Trail | undefined][] = [];

  /** Whether a woken flow is running. */
  isWaking = false;
  /** Who woke it, as long as it has dispatched no action. */
  private waker: Frame | undefined = undefined;
  /** What it has put off, once it has to pause. */
  private rest: Job[] | undefined = undefined;

  constructor(
    private store: Runtime,
    /** How many actions were on their way when it began. */
    readonly depth: number,
    readonly firstListener: number,
    latest: Notice,
    public trail?: Trail,
  ) {
    this.matched = this.heard = latest;
  }

  /** Tests the new actions, each once, and says whether any of them will wake a waiter. */
  match(waiters: Listeners): boolean {
    let wakes = false;
    for (let notice; (notice = this.matched.next);) {
      this.matched = notice;
      this.waker = undefined;
      if (!notice.action || waiters.count === this.firstListener) continue;
      for (const listener of waiters.of(notice.action.type)) {
        if (listener.order < this.firstListener || listener.since >= notice.number) continue;
        listener.since = notice.number;
        wakes = this.offer(listener, notice) || wakes;
      }
    }
    return wakes;
  }

  /** Offers a new listener of a woken flow what others have already dispatched. */
  catchUp(listener: Listener): void {
    const { waker } = this;
    const { types } = listener.interest;
    for (let notice = waker && this.heard.next; notice; notice = notice.next) {
      const { action, sender } = notice;
      if (!action || (types && !types.includes(action.type))) continue;
      if (!isEarlierStep(sender, waker!, listener.frame)) this.offer(listener, notice);
    }
  }

  private offer(listener: Listener, notice: Notice): boolean {
    const { interest, frame, table } = listener;
    if (frame.status || listener.isSpent) return false;
    const match: Match = { listener, hear: interest.hear, value: undefined };
    try {
      match.value = interest.test(notice.action!, this.store.getState());
      if (!match.value) return false;
    } catch (error) {
      match.hear = raise;
      match.value = error;
    }
    if (interest.role !== 'every') table.delete(listener);
    if (!notice.matches) notice.matches = [match];
    else if (interest.role === 'abort') notice.matches.unshift(match);
    else notice.matches.push(match);
    return true;
  }

  /** Lets the waiter that the woken flow's own action wakes go first. */
  pause(): void {
    this.store.paused = this.rest ??= [];
  }

  /** Wakes the waiters, action by action. Paused flows go on when nothing is left to hear. */
  drain(): void {
    const { later, trail } = this;
    this.isWaking = true;
    for (;;) {
      const notice = this.heard.next;
      const first = later.length;
      if (notice) {
        const { matches } = notice;
        this.heard = notice;
        notice.matches = undefined;
        if (matches) for (const match of matches) this.wake(match, notice);
      } else if (first) {
        const [job, own] = later.pop()!;
        this.trail = own;
        job();
        this.putOff();
      } else break;
      // What was put off just now keeps its order, and goes before all that was put off earlier.
      const added = notice ? first : first - 1;
      if (later.length > added + 1)
        for (const job of later.splice(added).reverse()) later.push(job);
    }
    this.isWaking = false;
    this.trail = trail;
  }

  private wake({ listener, hear, value }: Match, { trail }: Notice): void {
    const { frame } = listener;
    this.trail = trail;
    if (listener.interest.role === 'every') {
      while (trail && trail.listener !== listener) trail = trail.earlier;
      listener.rounds = trail ? listener.rounds + 1 : 0;
      if (!trail) this.trail = { listener, earlier: this.trail };
      if (listener.rounds >= MAX_ROUNDS) {
        hear = raise;
        value = new RangeError(
          `redux-orchestra: a watcher has fed itself ${MAX_ROUNDS} times in one dispatch. Does its pattern match an action of its own step?`,
        );
      }
    }
    this.waker = frame;
    frame.resume(hear, value);
    this.putOff();
  }

  private putOff(): void {
    const { rest } = this;
    this.waker = this.rest = this.store.paused = undefined;
    if (rest) for (const job of rest) this.later.push([job, this.trail]);
  }
}

function isWithin(frame: Frame | undefined, outer: Frame): boolean {
  while (frame && frame !== outer) frame = frame.parent;
  return !!frame;
}

/** Whether an action came from a part of the flow that ended before `listening` began. */
function isEarlierStep(sender: Frame | undefined, waker: Frame, listening: Frame): boolean {
  // The step that went on when the waker had ended. A waker that lasts starts steps of their own.
  let goneOn = listening;
  while (goneOn.parent!.parent && !isWithin(waker, goneOn)) goneOn = goneOn.parent!;
  return goneOn !== waker && isWithin(sender, goneOn);
}
