/** Waits for conditions that are not in the Redux state alone. Its owner says when to look again. */
export class Waits {
  private checks = new Set<() => void>();
  private isOver = false;

  /** Resolves once the test holds, or after `ms`, or at `endAll`. */
  until(test: () => unknown, ms?: number): Promise<void> {
    return new Promise((resolve) => {
      const end = (): void => {
        clearTimeout(timer);
        this.checks.delete(check);
        resolve();
      };
      const check = (): void => void ((this.isOver || test()) && end());
      const timer = ms && setTimeout(end, ms);
      this.checks.add(check);
      check();
    });
  }

  check(): void {
    this.checks.forEach((check) => check());
  }

  endAll(): void {
    this.isOver = true;
    this.check();
  }
}
