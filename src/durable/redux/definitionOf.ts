import { refuse } from '../../core/input/checks.js';
import type { Definition } from '../model/contracts.js';

/** What a durable flow was made from. It throws for anything else. */
export function definitionOf(flow: unknown, place: string): Definition {
  const definition = (flow as { orchestraDurable?: Definition } | undefined)?.orchestraDurable;
  return definition ?? refuse(place, 'a durable flow', flow, 'Make it with createDurableFlow.');
}
