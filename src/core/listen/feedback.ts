// Notices a lasting listener that answers its own actions without end, which would freeze the app.
import { DEV } from '../input/mode.js';
import type { Listener } from './listeners.js';

/** The lasting listeners whose steps have led to an action, each once. */
export interface Causes {
  listener: Listener;
  earlier: Causes | undefined;
}

const MAX_ROUNDS = 100_000;

/** Notes that a lasting listener hears an action, and gives the causes of whatever it does next. */
export function addCause(listener: Listener, causes: Causes | undefined): Causes {
  let own = causes;
  while (own && own.listener !== listener) own = own.earlier;
  listener.rounds = own ? listener.rounds + 1 : 0;
  return own ? causes! : { listener, earlier: causes };
}

/** The error that a listener has to fail with, if it has fed itself too often. */
export function feedbackError({ rounds, interest }: Listener): Error | undefined {
  if (rounds < MAX_ROUNDS) return undefined;
  return new RangeError(
    `redux-orchestra: ${interest.name} has fed itself ${MAX_ROUNDS} times in one dispatch.${DEV ? ' Does its pattern match an action of its own step?' : ''}`,
  );
}
