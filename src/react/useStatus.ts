import { useSelector } from 'react-redux';
import {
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
  return useSelector((state: { orchestra: StatusState }) => selectStatus(state, keyOrFlow));
}
