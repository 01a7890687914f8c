import type { Scope } from './scope.js';

/** What a builder declares about its steps, for code that must not know the builders. Join them with `|`. */
export const enum Trait {
  None = 0,
  /** It is left out of a failure's path, as an array or a part that users never wrote. */
  Unnamed = 1,
  /** In a path it is called by its label, if it has one, and not by its kind. */
  NamedByLabel = 2,
  /** Its children run beside each other. */
  Concurrent = 4,
  /** It dispatches an action when it succeeds. */
  HasSuccessAction = 8,
  /** It runs a user's function, which gets the runs of its children and may await them. */
  RunsFunction = 16,
  /** When it catches a child's failure, it fails with that later on, or reports it. */
  ReportsCaught = 32,
  /** It starts children for as long as it runs. Each stands alone, as a run does, and fails alone. */
  Supervises = 64,
}

/** A checked step that the core runs itself. It never changes, so it can run many times at once. */
export class Plan<Body = never> {
  /**
   * The brand, which a builder's thunk has too. An app may load both the ESM and the CJS build, so
   * `instanceof` will not do, and a symbol is slower to miss on actions of many shapes.
   */
  readonly orchestraPlan = this;
  /** The levels of nesting, its own included. */
  height = 1;
  traits = Trait.None;
  /** What its children are called, by the `index` that each is run with. */
  declare childNames?: string[];

  constructor(
    readonly kind: string,
    readonly run: (scope: Scope, body: Body) => void,
    public body?: unknown,
    readonly label?: string,
  ) {}

  /** Declares its traits, as it is being made. */
  with(traits: Trait): this {
    this.traits = traits;
    return this;
  }
}

/** For several traits, the plan has to have them all. */
export const hasTrait = (plan: Plan | undefined, trait: Trait): boolean =>
  !!plan && (plan.traits & trait) === trait;

/** The plan that a value is or, for a builder's result, carries. */
export function planOf(step: unknown): Plan<unknown> | undefined {
  return (step as { orchestraPlan?: Plan<unknown> } | undefined)?.orchestraPlan;
}
