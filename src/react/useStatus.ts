import { useSelector, useStore } from 'react-redux';
import {
  keyOf,
  selectStatus,
  type FlowStatus,
  type KeyOrFlow,
  type StatusState,
} from '../flows/status.js';

/**
 * Gives the status under a key, and renders again only when that status changes.
 *
 * @example
 * const { phase } = useStatus(loadInbox);
 */
export function useStatus(keyOrFlow: KeyOrFlow): FlowStatus {
  const key = keyOf(keyOrFlow, 'useStatus: key', useStore());
  return useSelector((state: { orchestra: StatusState }) => selectStatus(state, key));
}
