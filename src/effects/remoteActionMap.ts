import { checkFunction, hasOwn, refuse } from '../core/input.js';
import type { Remote } from './createRemotes.js';

/**
 * Makes a remote that takes every type in the map, whatever the handler returns.
 *
 * @example
 * remoteActionMap({ SAVE: ({ action, finish }) => api.save(action.payload).then(() => finish()) });
 */
export function remoteActionMap<State = unknown>(
  map: Record<string, Remote<State>>,
): Remote<State> {
  if (!map || typeof map !== 'object')
    refuse('remoteActionMap: map', 'a map of type to handler', map);
  for (const [type, handler] of Object.entries(map))
    checkFunction(handler, `remoteActionMap: map["${type}"]`);
  return (context) => {
    const isOwn = hasOwn(map, context.action.type);
    if (isOwn) map[context.action.type](context);
    return isOwn;
  };
}
