/** A step, as an observer sees it. `onStart` and `onEnd` get the same object. */
export interface ObservedStep {
  /** Counts up from 1 in each store. */
  readonly id: number;
  readonly parent: ObservedStep | undefined;
  /** `action`, `thunk`, `request`, `group`, `flow`, a builder's name, or a part of one. */
  readonly kind: string;
  /** An action type, a key, a name or a time. A thunk without a name gets its first action's type. */
  readonly label: string;
  /** Its key, if `parallel`, `settled` or `race` was given a record. */
  readonly name?: string;
  /** Whether it had to get a slot, from `queue` or `concurrency`, before it could start. */
  readonly queued: boolean;
}

/** How a step ended. The `reason` of an abort that a failure caused is that failure's error. */
export type StepOutcome =
  | { phase: 'success'; result: unknown }
  | { phase: 'error'; error: unknown }
  | { phase: 'aborted'; reason: unknown };

/** Is told when each step starts and ends. What it throws does not change a flow. */
export interface Observer {
  onStart?(step: ObservedStep): void;
  onEnd?(step: ObservedStep, outcome: StepOutcome): void;
}
