// The model of the second rule: a list of the actions so far, and a list of those who listen.
import { aborted, failed, finish, ok, upFrom } from './machine.js';

/** What `failOn` makes of an action. `reported` is the error in a group's end action. */
export const failureBy = (action) => failed(action.reported ?? action);

export class Hearing {
  actions = [];
  listeners = [];
  onTheirWay = 0;
  /** The store's round, and one more for each flow that is being dispatched in the middle of it. */
  rounds = [{ base: 0, matched: 0, heard: 0, paused: [], older: new Set() }];

  constructor(machine) {
    this.machine = machine;
  }

  get round() {
    return this.rounds.at(-1);
  }

  get isBusy() {
    return this.onTheirWay > 0 || !!this.rounds[0].isWaking;
  }

  /** `role` is `abort`, `fail`, `once` or `every`. `hear` is a generator. */
  listen(step, role, test, hear) {
    const listener = { step, role, test, hear, since: this.actions.length };
    this.listeners.push(listener);
    step.cleanups.push(() => void this.forget(listener));

    // Up to its first own action, a woken flow hears what others have dispatched, but not itself.
    const { waker, heard, base } = this.round;
    if (!waker || this.onTheirWay !== base) return;
    const wakers = [...upFrom(waker)];
    const goneOn = [...upFrom(step)].find((one) => wakers.includes(one) || !one.parent);
    for (const entry of this.actions.slice(heard)) {
      const isOwn = goneOn !== waker && [...upFrom(entry.sender)].includes(goneOn);
      if (!isOwn) this.offer(listener, entry);
    }
  }

  forget(listener) {
    this.listeners = this.listeners.filter((other) => other !== listener);
  }

  offer(listener, entry) {
    const isLive = entry.wasReduced && !listener.step.outcome && this.listeners.includes(listener);
    const value = isLive && listener.test(entry.action);
    if (!value) return false;
    if (listener.role !== 'every') this.forget(listener);
    const aborts = entry.matches.filter((match) => match.listener.role === 'abort').length;
    const place = { abort: 0, fail: aborts }[listener.role] ?? entry.matches.length;
    entry.matches.splice(place, 0, { listener, value });
    return true;
  }

  /** Runs code that dispatches for a step. */
  sending(step, code) {
    const { sender } = this;
    if (this.listeners.length || this.isBusy) this.sender = step;
    try {
      return code();
    } finally {
      this.sender = sender;
    }
  }

  /** `chain` is the rest of the middleware chain. It calls its argument once the reducer is through. */
  pass(action, chain) {
    if (!this.listeners.length && !this.isBusy) return chain(() => {});
    const entry = { action, sender: this.sender, matches: [] };
    const number = this.actions.push(entry);
    this.apart(() => {
      this.onTheirWay++;
      try {
        chain(() => (entry.wasReduced = true));
      } finally {
        const hit = (wanted) =>
          this.listeners
            .filter(
              ({ role, since, step, test }) =>
                role === wanted && since < number && !step.outcome && test(action),
            )
            .map(({ step }) => step);
        finish(this.machine.stop(hit('abort'), aborted(action), [hit('fail'), failureBy(action)]));
        this.onTheirWay--;
      }
    });
  }

  /** A newly dispatched flow is synchronous, and hears its own branches. */
  dispatchFlow(generator) {
    if (this.onTheirWay === this.round.base && !this.round.isWaking) return finish(generator);
    this.apart(() => {
      const { length } = this.actions;
      const older = new Set(this.listeners);
      this.rounds.push({
        base: this.onTheirWay,
        matched: length,
        heard: length,
        paused: [],
        older,
      });
      finish(generator);
      this.rounds.pop();
    });
  }

  apart(code) {
    const { machine } = this;
    const { mustPause } = machine;
    machine.mustPause = false;
    try {
      code();
    } finally {
      machine.mustPause = mustPause;
      if (this.onTheirWay === this.round.base) this.handOut();
    }
  }

  handOut() {
    const { round, machine } = this;
    while (round.matched < this.actions.length) {
      const entry = this.actions[round.matched++];
      round.waker = undefined;
      for (const listener of this.listeners) {
        const isDeaf = /abort|fail/.test(listener.role) || round.older.has(listener);
        if (isDeaf || listener.since >= round.matched) continue;
        listener.since = round.matched;
        if (this.offer(listener, entry) && round.isWaking) machine.mustPause = true;
      }
    }
    if (round.isWaking) return;

    const goOn = (flow, waker) => {
      round.waker = waker;
      const { done } = flow.next();
      machine.mustPause = false;
      round.waker = undefined;
      return done ? [] : [flow];
    };
    const wake = ({ listener: { step, hear }, value }) =>
      step.outcome ? [] : goOn(machine.own(step, hear(value)), step);

    round.isWaking = true;
    while (round.heard < this.actions.length || round.paused.length) {
      const paused =
        round.heard < this.actions.length
          ? this.actions[round.heard++].matches.splice(0).flatMap(wake)
          : goOn(round.paused.shift());
      round.paused.unshift(...paused);
    }
    round.isWaking = false;
  }

  /** Ends a step with the next value that `test` gives. */
  waitFor(step, test) {
    this.listen(step, 'once', test, (value) => this.machine.stop([step], ok(value)));
  }
}
