/** `setTimeout` fires at once for anything longer. */
const LONGEST = 0x7fffffff;

/** Starts a timer of any length, and gives the function that clears it. */
export function setTimer(ms: number, callback: () => void, inBackground?: boolean): () => void {
  let timer: ReturnType<typeof setTimeout>;
  const arm = (left: number): void => {
    timer = setTimeout(
      left > LONGEST ? () => arm(left - LONGEST) : callback,
      Math.min(left, LONGEST),
    );
    // In Node, a timer that nobody waits for must not keep the process alive.
    if (inBackground) (timer as { unref?(): void }).unref?.();
  };
  arm(ms);
  return () => clearTimeout(timer);
}
