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

// The place comes in two parts, so that no string is made for a plain step.
function placeOf(place: string, key?: number | string): string {
  return key === undefined || !place ? place : `${place}[${key}]`;
}

function checkDepth(depth: number, place: string): void {
  if (depth > MAX_DEPTH) {
    const error = new RangeError(
      `redux-orchestra: ${place.slice(0, 60)} is nested over ${MAX_DEPTH} levels deep. Does the flow contain itself?`,
    );
    throw Object.defineProperty(error, 'orchestraTooDeep', { value: true });
  }
}

type Marks = Partial<Record<'types' | 'orchestraPlan' | 'type' | 'typePrefix', unknown>>;

/** Most steps are plain actions and thunks. This test is small, so the engine inlines it. */
function isPlain(step: Marks): boolean {
  return typeof step === 'function'
    ? ((step as Marks).orchestraPlan ?? (step as Marks).type ?? (step as Marks).typePrefix) ===
        undefined
    : typeof step === 'object' && !Array.isArray(step) && step.types === undefined;
}

/** Checks a whole step before any of it runs, and copies what its owner could still change. */
export function prepare(
  step: unknown,
  depth: number,
  place: string,
  key?: number | string,
  within?: Within,
): Prepared {
  return !step || isPlain(step) ? step : prepareOther(step, depth, placeOf(place, key), within);
}

function prepareOther(step: unknown, depth: number, place: string, within?: Within): Prepared {
  if (Array.isArray(step)) {
    const isParallel = within === Within.Sequence;
    const plan = isParallel ? new Plan('parallel', runParallel) : new Plan('sequence', runSequence);
    plan.body = prepareList(plan, step, depth, place, isParallel ? Within.Other : Within.Sequence);
    return plan;
  }
  if (typeof step === 'object') return isGroup(step) ? prepareGroup(step, depth, place) : step;
  if (typeof step !== 'function') {
    refuse(place, 'a step', step, 'Pass an action, a thunk, an array or a group.');
  }
  const plan = planOf(step);
  if (plan) checkDepth(depth + plan.height, place);
  else if (within !== Within.Group)
    refuse(place, 'a step', step, 'It is an action creator: call it.');
  return plan ?? step;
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
