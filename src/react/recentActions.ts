// Tells whether a store has had an action in the current task. There is no event for the end of a
// task, so this counts microtasks: React renders an action within the first few.

import React from 'react';

/** Before React 18, which brought `useId`, an action is rendered synchronously. */
const MICROTASKS = 'useId' in React ? 100 : 1;

export interface Subscribable {
  getState(): unknown;
  subscribe(listener: () => void): () => void;
}

/** It listens only while somebody holds it, which `useRun` does for each live run. */
export class RecentActions {
  private holders = 0;
  private unsubscribe: (() => void) | undefined;
  private seen: unknown;
  private left = 0;

  constructor(private store: Subscribable) {}

  /** React 16 may render before this subscriber has had its turn, so the state is compared too. */
  get hasAny(): boolean {
    return this.left > 0 || this.store.getState() !== this.seen;
  }

  hold(): void {
    if (this.holders++) return;
    this.seen = this.store.getState();
    this.unsubscribe = this.store.subscribe(() => this.onAction());
  }

  release(): void {
    if (--this.holders) return;
    this.unsubscribe!();
    this.seen = undefined;
  }

  private onAction(): void {
    const countDown = (): void => void (--this.left && Promise.resolve().then(countDown));
    if (!this.left) void Promise.resolve().then(countDown);
    this.left = MICROTASKS;
    this.seen = this.store.getState();
  }
}

const byStore = /* @__PURE__ */ new WeakMap<Subscribable, RecentActions>();

export function recentActionsOf(store: Subscribable): RecentActions {
  if (!byStore.has(store)) byStore.set(store, new RecentActions(store));
  return byStore.get(store)!;
}
