/** `setTimeout` fires at once for anything longer. */
const LONGEST = 0x7fffffff;

/** Node's timers say whether they keep the process alive. Elsewhere they are numbers. */
export interface Timer {
  ref?(): void;
  unref?(): void;
}

/** Starts a timer of any length, and gives the function that clears it. A long one is set in parts. */
export function setTimer(
  ms: number,
  callback: () => void,
  onSet?: (timer: Timer) => void,
): () => void {
  let timer: ReturnType<typeof setTimeout>;
  const arm = (left: number): void => {
    timer = setTimeout(
      left > LONGEST ? () => arm(left - LONGEST) : callback,
      Math.min(left, LONGEST),
    );
    onSet?.(timer as Timer);
  };
  arm(ms);
  return () => clearTimeout(timer);
}
