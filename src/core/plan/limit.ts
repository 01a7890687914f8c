// Starts the steps of a list with a limit on how many run at once.
import pLimit from 'p-limit';
import { coreOf, type Scope } from './scope.js';
import { provide, type StateKey } from './state.js';

/** Holds the step whose children have to get a slot before they start. */
export const LIMITED: StateKey<Scope> = 'limited';

/**
 * Calls `begin` for each index in turn, as the scope's own code, with at most `concurrency` under
 * way. Gives the function that frees a slot, which is to be called when one of them has ended.
 */
export function beginLimited(
  scope: Scope,
  total: number,
  concurrency: number,
  begin: (index: number) => void,
): () => void {
  const limit = pLimit(concurrency);
  // Slots are alike, so a step that ends may free any of them.
  const slots: (() => void)[] = [];
  let queued = 0;

  const enqueue = (): void => {
    const index = queued++;
    const resume = coreOf(scope).suspend(() => {
      // Each start queues one more step, so a wide step keeps a short queue, and abort strands none.
      if (queued < total) enqueue();
      begin(index);
    });
    void limit(
      () =>
        new Promise<void>((free) => {
          slots.push(free);
          resume();
        }),
    );
  };

  provide(scope, LIMITED, scope);
  while (queued < concurrency) enqueue();
  return () => slots.pop()!();
}
