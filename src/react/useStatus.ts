import { useSelector } from 'react-redux';
import {
  keyOf,
  selectStatus,
  type FlowStatus,
  type KeyOrFlow,
  type StatusState,
} from '../flows/status.js';

/**
 * Gives the status of a named flow or a key, as `{ phase, error? }`, and renders again only when
 * that status changes. For a flow with a `key` option, pass `flow.key(arg)`.
 *
 * @example
 * const { phase } = useStatus(loadInbox);
 */
export function useStatus(keyOrFlow: KeyOrFlow): FlowStatus {
  const key = keyOf(keyOrFlow, 'useStatus: key');
  return useSelector((state: { orchestra: StatusState }) => selectStatus(state, key));
}
