import { abortOf, type Frame } from '../core/frame.js';
import { Status, valueOf } from '../core/outcome.js';

/** Gives a getter for a signal that fires when the frame fails or is aborted. It is made on demand. */
export function lazySignal(frame: Frame): () => AbortSignal {
  let controller: AbortController | undefined;
  const update = (): void => {
    if (frame.status >= Status.Aborted) controller!.abort(valueOf(Status.Aborted, abortOf(frame)));
  };
  return () => {
    if (!controller) {
      controller = new AbortController();
      frame.onStop = update;
      update();
    }
    return controller.signal;
  };
}
