import { toThunk } from '../core/builder.js';
import type { Frame } from '../core/frame.js';
import { refuse } from '../core/input.js';
import { Status } from '../core/outcome.js';
import { startAll } from '../core/parallel.js';
import { Plan, type Prepared } from '../core/plan.js';
import { prepareList, Within } from '../core/prepare.js';
import type { BuiltStep, ResultOf, Skipped, Step } from '../core/types.js';

/** Whether some entry is sure to take part. */
type HasEntrant<S> = S extends readonly [infer First, ...infer Rest]
  ? [Extract<First, Skipped>] extends [never]
    ? true
    : HasEntrant<Rest>
  : false;

export type RaceResult<S extends readonly unknown[]> =
  ResultOf<Exclude<S[number], Skipped>> | (HasEntrant<S> extends true ? never : undefined);

function runRace(frame: Frame, steps: Prepared[]): void {
  let live = steps.length;
  frame.onChild = (status, value) => {
    if (status !== Status.Aborted || !--live) frame.end(status, value);
  };
  if (live) startAll(frame, steps);
  else frame.end(Status.Succeeded);
}

/**
 * The first step to succeed or fail decides, and the others are aborted.
 *
 * @example
 * const answer = await dispatch(race([waitFor('confirmed'), waitFor('dismissed')]));
 */
export function race<const S extends readonly Step[]>(steps: S): BuiltStep<RaceResult<S>> {
  if (!Array.isArray(steps)) refuse('race: steps', 'an array', steps);
  const plan = new Plan('race', runRace);
  plan.body = prepareList(plan, steps, 0, 'race: steps', Within.Other).filter(Boolean);
  return toThunk(plan);
}
