import { Status, type Catches } from '../../core/kernel/outcome.js';
import { toThunk } from '../../core/plan/builder.js';
import type { Prepared, Scope } from '../../core/plan/scope.js';
import type { BuiltStep, ResultOf, Skipped } from '../../core/types/steps.js';
import { planOfAll, type Steps } from './stepList.js';

/** Whether some entry is sure to take part. */
type HasEntrant<S> = S extends readonly [infer First, ...infer Rest]
  ? [Extract<First, Skipped>] extends [never]
    ? true
    : HasEntrant<Rest>
  : false;

export type RaceResult<S extends readonly unknown[]> =
  ResultOf<Exclude<S[number], Skipped>> | (HasEntrant<S> extends true ? never : undefined);

/** The result of a race over a record: the winner's, under its name. */
export type RaceWinner<S> =
  | {
      [Name in keyof S]-?: [S[Name]] extends [Skipped]
        ? never
        : {
            -readonly [Key in keyof (Pick<Required<S>, Name> & Partial<S>)]: Key extends Name
              ? ResultOf<Exclude<S[Name], Skipped>>
              : undefined;
          };
    }[keyof S]
  | (true extends HasNamedEntrant<S> ? never : undefined);

type HasNamedEntrant<S> = string extends keyof S
  ? false
  : { [Name in keyof S]-?: HasEntrant<[S[Name]]> }[keyof S];

function runRace(scope: Scope, steps: Prepared[], keys?: string[]): void {
  let live = steps.filter(Boolean).length;
  if (!live) return scope.succeed();
  // A step that is aborted on its own only drops out, unless it is the last.
  const catches: Catches = (status) => status === Status.Aborted && --live > 0;
  steps.forEach((step, index) => {
    if (!step) return;
    scope.run(
      step,
      (result, status) => {
        if (status === Status.Succeeded) scope.succeed(keys ? { [keys[index]]: result } : result);
      },
      { catches },
      index,
    );
  });
}

/**
 * Runs steps together until the first succeeds or fails, and aborts the others. A synchronous step
 * wins before the later ones have started.
 *
 * @example
 * const answer = await dispatch(race([waitFor('confirmed'), waitFor('dismissed')]));
 */
export function race<const S extends Steps>(
  steps: S,
): BuiltStep<S extends readonly unknown[] ? RaceResult<S> : RaceWinner<S>> {
  return toThunk(planOfAll('race', steps, runRace));
}
