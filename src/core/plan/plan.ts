import type { Scope } from './scope.js';

/** A checked step that the core runs itself. It never changes, so it can run many times at once. */
export class Plan<Body = never> {
  /**
   * The brand, which a builder's thunk has too. An app may load both the ESM and the CJS build, so
   * `instanceof` will not do, and a symbol is slower to miss on actions of many shapes.
   */
  readonly orchestraPlan = this;
  /** The levels of nesting, its own included. */
  height = 1;

  constructor(
    readonly kind: string,
    readonly run: (scope: Scope, body: Body) => void,
    public body?: unknown,
    readonly label?: string,
  ) {}
}

/** The plan that a value is or, for a builder's result, carries. */
export function planOf(step: unknown): Plan<unknown> | undefined {
  return (step as { orchestraPlan?: Plan<unknown> } | undefined)?.orchestraPlan;
}
