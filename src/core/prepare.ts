import { isGroup, prepareGroup } from './group.js';
import { refuse } from './input.js';
import { runParallel } from './parallel.js';
import { Plan, planOf, type Prepared } from './plan.js';
import { runSequence } from './sequence.js';

const MAX_DEPTH = 256;

/** What an array or a function means in the list that holds it. */
export const enum Within {
  /** An array is a sequence. */
  Other,
  /** An array is parallel. */
  Sequence,
  /** An array is a sequence, and a function is a creator. */
  Group,
}

// The place comes in two parts, so that no string is made for a step that is fine.
function placeOf(place: string, key?: number | string): string {
  return key === undefined || !place ? place : `${place}[${key}]`;
}

function checkDepth(depth: number, place: string): void {
  if (depth > MAX_DEPTH) {
    throw new RangeError(
      `redux-orchestra: ${place.slice(0, 60)} is nested over ${MAX_DEPTH} levels deep. Does the flow contain itself?`,
    );
  }
}

/** Checks a whole step before any of it runs, and copies what its owner could still change. */
export function prepare(
  step: unknown,
  depth: number,
  place: string,
  key?: number | string,
  within?: Within,
): Prepared {
  if (!step) return step;
  if (Array.isArray(step)) {
    const isParallel = within === Within.Sequence;
    const plan = isParallel ? new Plan('parallel', runParallel) : new Plan('sequence', runSequence);
    const inner = isParallel ? Within.Other : Within.Sequence;
    plan.body = prepareList(plan, step, depth, placeOf(place, key), inner);
    return plan;
  }
  if (typeof step === 'object') {
    return isGroup(step) ? prepareGroup(step, depth, placeOf(place, key)) : step;
  }
  if (typeof step !== 'function') {
    refuse(placeOf(place, key), 'a step', step, 'Pass an action, a thunk, an array or a group.');
  }
  const plan = planOf(step);
  if (plan) {
    checkDepth(depth + plan.height, place);
    return plan;
  }
  if (within !== Within.Group && ('type' in step || 'typePrefix' in step)) {
    refuse(placeOf(place, key), 'a step', step, 'It is an action creator: call it.');
  }
  return step;
}

/** Prepares the steps that `plan` is made of. `keys` names them in errors. */
export function prepareList(
  plan: Plan,
  steps: readonly unknown[],
  depth: number,
  place: string,
  within: Within,
  keys?: string[],
): Prepared[] {
  checkDepth(++depth, place);
  const list = new Array<Prepared>(steps.length);
  for (let index = 0; index < list.length; index++) {
    const given = steps[index];
    const step = (list[index] = prepare(given, depth, place, keys ? keys[index] : index, within));
    if (step && step !== given) plan.height = Math.max(plan.height, (step as Plan).height + 1);
  }
  return list;
}
