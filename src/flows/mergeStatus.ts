import { refuse } from '../core/input/checks.js';
import { addEntries, type StatusState } from './status.js';

/**
 * Joins two status states, as when a server's page is hydrated. An entry of `newer` wins, unless
 * that of `older` is pending. Pass the server's state through `dehydrateStatus` first.
 *
 * @example
 * const orchestra = mergeStatus(state.orchestra, action.payload.orchestra);
 */
export function mergeStatus(
  older: StatusState | undefined,
  newer: StatusState | undefined,
): StatusState {
  for (const [name, state] of Object.entries({ older, newer })) {
    if (state != null && !state.buckets)
      refuse(`mergeStatus: ${name}`, 'status state', state, 'Pass state.orchestra.');
  }
  const state = older ?? { version: 1, buckets: {} };
  return addEntries(state, newer?.buckets ?? {}, (own) => own.phase !== 'pending');
}
